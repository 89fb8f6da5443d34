% Dates and times: library(date). A stamp is the seconds since 1970, and an offset is in seconds west of Greenwich.

% The days from 1970-01-01. The month and the day may be out of range. Counting years from March puts the leap day last.
'$day_number'(Year, Month, Day, Number) :-
    Months is 12 * Year + Month - 3, Y is Months div 12, M is Months mod 12,
    Number is 365 * Y + Y div 4 - Y div 100 + Y div 400 + (153 * M + 2) // 5 + Day - 719469.

'$calendar_day'(Number, Year, Month, Day) :-
    Guess is 1970 + (Number * 400) div 146097 + 1,
    '$year_of_day'(Guess, Number, Year, First),
    Latest is min(12, (Number - First) // 28 + 1),
    '$month_of_day'(Latest, Year, Number, Month, Day).

'$year_of_day'(Guess, Number, Year, First) :-
    '$day_number'(Guess, 1, 1, Start),
    ( Start =< Number -> Year = Guess, First = Start ; Earlier is Guess - 1, '$year_of_day'(Earlier, Number, Year, First) ).

'$month_of_day'(Guess, Year, Number, Month, Day) :-
    '$day_number'(Year, Guess, 1, Start),
    (   Start =< Number -> Month = Guess, Day is Number - Start + 1
    ;   Earlier is Guess - 1, '$month_of_day'(Earlier, Year, Number, Month, Day)
    ).

%! stamp_date_time(Stamp, Date, Zone): Date is `date(Y, M, D, H, Min, S, Offset, ZoneName, IsSummer)`. Zone is `local`, `'UTC'` or an offset.
stamp_date_time(Stamp, Date, Zone) :-
    must_be(number, Stamp),
    Whole is floor(float(Stamp)),
    (   var(Zone) -> instantiation_error(Zone)
    ;   Zone == local -> '$local_zone'(Whole, Offset, Name, IsSummer)
    ;   Zone == 'UTC' -> Offset = 0, Name = Zone, IsSummer = (-)
    ;   integer(Zone) -> Offset = Zone, Name = (-), IsSummer = (-)
    ;   domain_error(timezone, Zone)
    ),
    Local is Whole - Offset, Number is Local div 86400,
    '$calendar_day'(Number, Year, Month, Day),
    Hour is Local mod 86400 // 3600, Minute is Local mod 3600 // 60, Second is Local mod 60 + (float(Stamp) - Whole),
    Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Name, IsSummer).

%! date_time_stamp(Date, Stamp): The reverse. Fields may be out of range. An unbound offset, and `date(Y, M, D)`, mean local time.
date_time_stamp(Date, Stamp) :-
    (   nonvar(Date), Date = date(Year, Month, Day) -> date_time_stamp(date(Year, Month, Day, 0, 0, 0, _, _, _), Stamp)
    ;   nonvar(Date), Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Name, IsSummer)
    ->  maplist('$must_be_integer', [Year, Month, Day, Hour, Minute]), must_be(number, Second),
        '$day_number'(Year, Month, Day, Number),
        Local is 86400 * Number + 3600 * Hour + 60 * Minute,
        (   nonvar(Offset) -> '$must_be_integer'(Offset)
        ;   Name == 'UTC' -> Offset = 0
        ;   '$local_zone'(Local, Near, _, _), Close is Local + Near, '$local_zone'(Close, Offset, Found, Summer),
            ignore(Name = Found), ignore(IsSummer = Summer)
        ),
        Stamp is float(Local + Offset + Second)
    ;   '$not_of_type'(Date, time, Date)
    ).

%! date_time_value(Key, Date, Value): A field of date/9: `year`, `month`, `day`, `hour`, `minute`, `second`, `utc_offset`, `time_zone`, `daylight_saving`, `date` or `time`.
date_time_value(Key, date(Y, M, D, H, Min, S, Offset, Name, IsSummer), Value) :-
    Fields = [year-Y, month-M, day-D, hour-H, minute-Min, second-S, utc_offset-Offset, time_zone-Name,
              daylight_saving-IsSummer, date-date(Y, M, D), time-time(H, Min, S)],
    ( nonvar(Key) -> memberchk(Key-Value, Fields) ; member(Key-Value, Fields) ),
    Value \== (-).

%! day_of_the_week(Date, Day): Monday is 1 and Sunday 7, for `date(Y, M, D)`.
day_of_the_week(date(Year, Month, Day), Weekday) :- '$day_number'(Year, Month, Day, Number), Weekday is (Number + 3) mod 7 + 1.

%! day_of_the_year(Date, Day): January 1 is 1.
day_of_the_year(date(Year, Month, Day), Ordinal) :-
    '$day_number'(Year, Month, Day, Number), '$calendar_day'(Number, Actual, _, _), '$day_number'(Actual, 1, 1, First),
    Ordinal is Number - First + 1.

%! format_time(Output, Format, Time): Writes a stamp or a date as C's `strftime` does, in English, with `%3f` for a fraction of a second and `%:z`. Output is as for format/3. format_time/4 also takes `posix`.
format_time(Output, Format, Time) :-
    (   number(Time) -> Stamp = Time, stamp_date_time(Stamp, Date, local)
    ;   date_time_stamp(Time, Stamp),
        (   Time = date(_, _, _, _, _, _, Offset, Name, _)
        ->  stamp_date_time(Stamp, date(Y, M, D, H, Min, S, _, _, _), Offset), Date = date(Y, M, D, H, Min, S, Offset, Name, -)
        ;   stamp_date_time(Stamp, Date, local)
        )
    ),
    string_codes(Format, Codes),
    '$time_text'(Codes, Stamp-Date, Text, []),
    format(Output, '~s', [Text]).
format_time(Output, Format, Time, Locale) :- must_be(oneof([posix, current]), Locale), format_time(Output, Format, Time).

'$time_text'([], _) --> [].
'$time_text'([Code|Codes], Time) -->
    (   { Code \== 0'% } -> [Code], { Rest = Codes }
    ;   { digits(Digits, Codes, [0'f|Rest]) }
    ->  { Digits == [] -> Places = 6 ; number_codes(Places, Digits) },
        { Time = _-Date, arg(6, Date, Second), Part is round(float_fractional_part(Second) * 10 ^ Places) mod 10 ^ Places },
        '$padded'(Part, Places, 0'0)
    ;   { Codes = [0':, 0'z|Rest] } -> '$offset_text'(Time, `:`)
    ;   { Codes = [Letter|Rest], char_code(Char, Letter) }, '$time_field'(Char, Time) -> []
    ;   { Codes = [Letter|_] -> atom_codes(Unknown, [0'%, Letter]) ; Unknown = '%' }, { existence_error(format, Unknown) }
    ),
    '$time_text'(Rest, Time).

'$time_field'(Char, Time) -->
    (   { '$time_abbreviation'(Char, Codes) } -> '$time_text'(Codes, Time)
    ;   { Char == z } -> '$offset_text'(Time, [])
    ;   { Time = Stamp-Date, '$time_number'(Char, Stamp, Date, Expression, Width, Filler) }
    ->  { Number is Expression }, '$padded'(Number, Width, Filler)
    ;   { Time = _-Date, '$time_word'(Char, Date, Word) }, atom(Word)
    ).

'$padded'(Number, Width, Filler, Codes, Rest) :-
    number_codes(Number, Digits), length(Digits, Length), Missing is max(0, Width - Length),
    findall(Filler, between(1, Missing, _), Codes, Later), append(Digits, Rest, Later).

'$offset_text'(_-Date, Colon) -->
    { arg(7, Date, West), Hours is abs(West) // 3600, Minutes is abs(West) // 60 mod 60 },
    ( { West > 0 } -> "-" ; "+" ), '$padded'(Hours, 2, 0'0), string(Colon), '$padded'(Minutes, 2, 0'0).

'$time_abbreviation'(c, `%a %b %e %T %Y`).
'$time_abbreviation'(+, `%c`).
'$time_abbreviation'('D', `%m/%d/%y`).
'$time_abbreviation'('F', `%Y-%m-%d`).
'$time_abbreviation'(h, `%b`).
'$time_abbreviation'(n, `\n`).
'$time_abbreviation'(r, `%I:%M:%S %p`).
'$time_abbreviation'('R', `%H:%M`).
'$time_abbreviation'(t, `\t`).
'$time_abbreviation'('T', `%H:%M:%S`).
'$time_abbreviation'(x, `%D`).
'$time_abbreviation'('X', `%T`).

'$time_number'(Char, Stamp, date(Y, M, D, H, Min, S, _, _, _), Expression, Width, Filler) :-
    day_of_the_week(date(Y, M, D), Weekday), day_of_the_year(date(Y, M, D), Ordinal),
    % A week belongs to the year of its Thursday.
    Thursday is D + 4 - Weekday, '$day_number'(Y, M, Thursday, Number), '$calendar_day'(Number, WeekYear, _, _),
    day_of_the_year(date(Y, M, Thursday), Middle),
    memberchk(field(Char, Expression, Width),
              [field('C', Y div 100, 2), field(d, D, 2), field(e, D, 2), field(g, WeekYear mod 100, 2), field('G', WeekYear, 0),
               field('H', H, 2), field('I', (H + 11) mod 12 + 1, 2), field(j, Ordinal, 3), field(k, H, 2),
               field(l, (H + 11) mod 12 + 1, 2), field(m, M, 2), field('M', Min, 2), field(s, round(float(Stamp)), 0),
               field('S', floor(S), 2), field(u, Weekday, 0), field('U', (Ordinal + 6 - Weekday mod 7) // 7, 2),
               field('V', (Middle + 6) // 7, 2), field(w, Weekday mod 7, 0), field('W', (Ordinal + 7 - Weekday) // 7, 2),
               field(y, Y mod 100, 2), field('Y', Y, 0)]),
    ( memberchk(Char, [e, k, l]) -> Filler = 32 ; Filler = 0'0 ).

'$time_word'('A', date(Y, M, D, _, _, _, _, _, _), Word) :-
    day_of_the_week(date(Y, M, D), Weekday),
    nth1(Weekday, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'], Word).
'$time_word'('B', Date, Word) :- arg(2, Date, Month), '$month_name'(Month, Word).
'$time_word'(a, Date, Word) :- '$time_word'('A', Date, Whole), sub_atom(Whole, 0, 3, _, Word).
'$time_word'(b, Date, Word) :- '$time_word'('B', Date, Whole), sub_atom(Whole, 0, 3, _, Word).
'$time_word'(p, Date, Word) :- arg(4, Date, Hour), ( Hour < 12 -> Word = 'AM' ; Word = 'PM' ).
'$time_word'('P', Date, Word) :- '$time_word'(p, Date, Upper), downcase_atom(Upper, Word).
'$time_word'('Z', Date, Word) :- arg(8, Date, Name), ( atom(Name), Name \== (-) -> Word = Name ; '$local_zone'(0, _, Word, _) ).
'$time_word'('%', _, '%').

'$month_name'(Month, Name) :-
    nth1(Month, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October',
                 'November', 'December'], Name).

%! parse_time(Text, Format, Stamp): Reads a time in the format `iso_8601` or `rfc_1123`. Without a zone it is in UTC. parse_time/2 takes either.
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).
parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes),
    '$written_time'(Format, Year, Month, Day, Seconds, Codes, []), !,
    date_time_stamp(date(Year, Month, Day, 0, 0, Seconds, 0, -, -), Stamp).

'$written_time'(iso_8601, Year, Month, Day, Seconds) -->
    ( "-" -> { Sign = -1 } ; { Sign = 1 } ), '$fixed_digits'(4, 0, 9999, Size), { Year is Sign * Size },
    '$iso_day'(Year, Month, Day),
    ( ( "T" ; " " ), '$time_of_day'(Seconds) ; { Seconds = 0 } ).
'$written_time'(rfc_1123, Year, Month, Day, Seconds) -->
    [_, _, _], ",", whites, '$fixed_digits'(2, 1, 31, Day), whites,
    [A, B, C], { '$month_name'(Month, Name), atom_codes(Name, [A, B, C|_]) }, whites,
    '$fixed_digits'(4, 0, 9999, Year), whites, '$time_of_day'(Seconds).

'$iso_day'(_, Month, Day) --> ( "-", { Dash = `-` } ; { Dash = [] } ), '$fixed_digits'(2, 1, 12, Month), string(Dash), '$fixed_digits'(2, 1, 31, Day).
'$iso_day'(_, Month, 1) --> "-", '$fixed_digits'(2, 1, 12, Month).
'$iso_day'(_, 1, Day) --> ( "-" ; [] ), '$fixed_digits'(3, 1, 366, Day).
'$iso_day'(Year, 1, Day) -->
    ( "-W" ; "W" ), '$fixed_digits'(2, 1, 53, Week), ( ( "-" ; [] ), '$fixed_digits'(1, 1, 7, Weekday) ; { Weekday = 1 } ),
    { day_of_the_week(date(Year, 1, 4), Fourth), Day is 7 * Week + Weekday - Fourth - 3 }.

'$time_of_day'(Seconds) -->
    '$clock_time'(Local),
    (   ( "+", { Sign = -1 } ; "-", { Sign = 1 } ) -> '$clock_time'(Offset), { Seconds is Local + Sign * Offset }
    ;   " ", whites, ( "+", { Sign = -1 } ; "-", { Sign = 1 } ) -> '$clock_time'(Offset), { Seconds is Local + Sign * Offset }
    ;   ( "Z" ; whites, ( "UTC" ; "GMT" ) ; [] ), { Seconds = Local }
    ).

'$clock_time'(Seconds) -->
    '$fixed_digits'(2, 0, 23, Hour),
    (   ( ":" ; [] ), '$fixed_digits'(2, 0, 59, Minute)
    ->  ( ( ":" ; [] ), '$fixed_digits'(2, 0, 60, Second) -> [] ; { Second = 0 } )
    ;   { Minute = 0, Second = 0 }
    ),
    ( ( "." ; "," ), digit(First), digits(Others) -> { number_codes(Part, [0'0, 0'., First|Others]) } ; { Part = 0 } ),
    { Seconds is 3600 * Hour + 60 * Minute + Second + Part }.

'$fixed_digits'(Count, Low, High, Number, Codes, Rest) :-
    length(Digits, Count), append(Digits, Rest, Codes), digits(Digits, Digits, []),
    number_codes(Number, Digits), between(Low, High, Number).
