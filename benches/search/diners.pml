/* The twin of diners.tllp for 12 diners. */
#define N 12
#define HUNGRY 0
#define EATS 3
byte diner[N];
bit used[N];

#define FORK(seat, side) used[(seat + side) % N]
#define PICK(seat, side) \
  :: d_step { diner[seat] == HUNGRY && !FORK(seat, side); FORK(seat, side) = 1; diner[seat] = 1 + side } \
  :: d_step { diner[seat] == 2 - side && !FORK(seat, side); FORK(seat, side) = 1; diner[seat] = EATS }
#define DINER(seat) PICK(seat, 0) PICK(seat, 1) \
  :: d_step { diner[seat] == EATS; FORK(seat, 0) = 0; FORK(seat, 1) = 0; diner[seat] = HUNGRY }

active proctype diners() {
  do
  DINER(0) DINER(1) DINER(2) DINER(3) DINER(4) DINER(5) DINER(6) DINER(7) DINER(8) DINER(9) DINER(10) DINER(11)
  od
}
