//! What each instruction does beside giving its results. Lowering, the passes and both engines go by this one table.

use super::instr::{Instr, Setting};
use super::{Service, TableOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing but its results matters, so it is dropped if they are not used.
    Removable,
    TakesHeap,
    /// An error may arise in it, so an [`Instr::At`] may come before it.
    Raises,
    /// What its operands lead to can be reached by another way afterwards.
    Shares,
    /// It may bind any variable that has been shared.
    Binds,
    /// It changes something that backtracking must restore.
    Trails,
    /// It `Binds` and `Trails` if it meets a variable in its two operands, and is otherwise a test.
    Unifies,
    /// It may trail a cell that was trailed before, so the trail can grow while the heap does not.
    Assigns,
    /// It depends on the newest choice point, so none may still be put off.
    SeesChoices,
    /// It pushes a choice point, or its callee may leave one.
    LeavesChoices,
    /// It may look at the resources of any predicate, or lead to code that does, so no consumption may still be put off.
    SeesResources,
}

impl Instr {
    #[inline]
    pub fn has(&self, effect: Effect) -> bool {
        self.effects().contains(&effect)
    }

    #[inline]
    fn effects(&self) -> &'static [Effect] {
        use Effect::*;
        match self {
            Instr::Enter { .. } | Instr::Receive { .. } | Instr::Resume { .. } | Instr::At { .. } => &[],

            Instr::Move { .. } | Instr::GetArgument { .. } => &[Removable, Shares],
            Instr::Deref { .. } | Instr::GetCell { .. } | Instr::GetFunctor { .. } | Instr::Order { .. } => {
                &[Removable]
            }
            Instr::PutVariable { .. } | Instr::PutStructure { .. } => &[Removable, TakesHeap],
            Instr::Bind { .. } => &[Binds, Trails],
            Instr::GetConstant { .. } | Instr::Unify { .. } => &[Shares, Unifies],
            Instr::Identical { .. } | Instr::SameWord { .. } | Instr::Test { .. } | Instr::TestWoken { .. } => &[],
            Instr::Arg { .. } | Instr::Compare { .. } => &[Raises, Shares],
            Instr::GetItem { .. } => &[Shares],
            Instr::SetItem { .. } | Instr::GetAscii { .. } => &[],
            Instr::GetLength { .. } => &[Removable],
            Instr::Eval { .. } => &[TakesHeap, Raises, Shares],
            Instr::Builtin { binds: true, .. } | Instr::Service { service: Service::Consume, .. } => {
                &[TakesHeap, Raises, Shares, Binds, Trails, SeesResources]
            }
            Instr::Builtin { binds: false, .. } => &[TakesHeap, Raises],
            Instr::Service { service, .. } => match service {
                Service::Instantiate | Service::MakeTerm | Service::Duplicate | Service::Table => {
                    &[TakesHeap, Raises, Shares]
                }
                Service::Pickup | Service::State => &[TakesHeap, Raises, Shares, SeesResources],
                Service::Wake => &[TakesHeap, Raises, Binds, Trails],
                Service::NextDelay => &[SeesResources],
                Service::Offer => &[TakesHeap, Raises, Trails, Assigns, SeesResources],
                _ => &[TakesHeap, Trails, Assigns, SeesResources],
            },
            Instr::Table { op: TableOp::Get | TableOp::FirstKey | TableOp::TryLink, results, .. }
                if !results.is_empty() =>
            {
                &[TakesHeap, Raises]
            }
            Instr::Table { .. } => &[Raises],

            Instr::GetLevel { .. } => &[Removable, SeesChoices],
            // It may run a clean-up handler.
            Instr::Cut { .. } => &[Binds, SeesResources],
            Instr::Mark { .. } | Instr::GetHeapTop { .. } => &[Removable],
            Instr::Reclaim { .. } => &[],
            Instr::Try { .. } => &[SeesChoices, LeavesChoices],
            Instr::Undo { .. } | Instr::Retry { .. } | Instr::Trust | Instr::Resave { .. } => &[],

            Instr::Allocate { .. } | Instr::Deallocate | Instr::Save { .. } => &[],
            Instr::Load { .. } => &[Removable],

            Instr::BeginNext { .. } | Instr::EndNext { .. } | Instr::Top => &[Trails, Assigns],
            Instr::BeginScope { .. } | Instr::EndScope { .. } | Instr::RaiseSlack { .. } => &[Trails, Assigns],
            Instr::Get { setting: Setting::Log, .. } => &[Removable, SeesResources],
            Instr::Get { .. } | Instr::GetResourceArgument { .. } | Instr::GetClosure { .. } => &[Removable],
            Instr::Set { .. } => &[Trails, Assigns, SeesResources],
            Instr::TestShallow { .. } => &[SeesChoices, SeesResources],
            Instr::Consume { .. } => &[TakesHeap, Trails, Assigns],
            Instr::AddResource { .. } => &[TakesHeap, Shares, Trails, Assigns, SeesResources],
            Instr::RemoveResource { .. } => &[Trails, SeesResources],
            Instr::CheckPlain { .. } | Instr::PickupAtSums { .. } | Instr::KeyOf { .. } | Instr::Pickup { .. } => &[],

            Instr::Jump { .. } => &[],
            Instr::Switch { .. } => &[Shares],
            Instr::Proceed { .. } => &[Shares, SeesResources],
            Instr::Call { .. } | Instr::Execute { .. } => {
                &[Raises, Shares, Binds, SeesChoices, LeavesChoices, SeesResources]
            }
        }
    }
}
