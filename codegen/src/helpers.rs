//! The runtime's functions that compiled code calls.
//!
//! Each is called through a wrapper that preserves every register, so that a slow path costs the code around it
//! nothing. The wrapper leaves the function's result in the machine's `answer` register.

macro_rules! helpers {
    ($($variant:ident $name:literal $operands:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Helper { $($variant),* }

        impl Helper {
            pub const ALL: &[Helper] = &[$(Helper::$variant),*];

            pub fn symbol(self) -> &'static str {
                match self { $(Helper::$variant => $name),* }
            }

            /// How many words it takes after the machine.
            pub fn operands(self) -> usize {
                match self { $(Helper::$variant => $operands),* }
            }
        }
    };
}

helpers! {
    Unify "tllp_unify" 2,
    Identical "tllp_identical" 2,
    Order "tllp_order" 2,
    Builtin "tllp_builtin" 2,
    TryBuiltin "tllp_try_builtin" 2,
    Service "tllp_service" 2,
    ResourceService "tllp_resource_service" 2,
    Table "tllp_table" 2,
    Evaluate "tllp_evaluate" 2,
    Compare "tllp_compare" 3,
    Real "tllp_real" 2,
    RejectArg "tllp_reject_arg" 3,
    NoteWoken "tllp_note_woken" 1,
    Cut "tllp_cut" 1,
    AddResource "tllp_add_resource" 2,
    Schedule "tllp_schedule" 1,
    Consume "tllp_consume" 1,
    CheckGuard "tllp_check_guard" 1,
    Key "tllp_key" 1,
    SkipAhead "tllp_skip_ahead" 3,
}
