//! How much memory the process has, and how much address space it may have.
#![allow(unsafe_code, reason = "the calls read a file and a limit into buffers of their own")]

use crate::memory::{Mapped, Mapping, allocator};

/// The process's resident memory that no file backs, where the system tells.
#[cold]
pub(crate) fn resident_bytes() -> Option<usize> {
    let mut text = [0u8; 128];
    // SAFETY: the path is a constant, and the read stays inside the buffer.
    let (length, page) = unsafe {
        let file = libc::open(c"/proc/self/statm".as_ptr(), libc::O_RDONLY | libc::O_CLOEXEC);
        let length = libc::read(file, text.as_mut_ptr().cast(), text.len());
        libc::close(file);
        (length, libc::sysconf(libc::_SC_PAGESIZE))
    };
    let number = |digits: &[u8]| digits.iter().fold(0, |value, digit| 10 * value + usize::from(digit & 15));
    let mut pages = text.get(..usize::try_from(length).ok()?)?.split(|byte| *byte == b' ').map(number);
    let (resident, of_files) = (pages.nth(1)?, pages.next()?);
    Some(resident.checked_sub(of_files)? * page as usize)
}

/// Whether this much more address space could be reserved now.
pub fn has_space_for(bytes: usize) -> bool {
    Mapped::new(bytes, Mapping::Reserved, |_| ()).is_some()
}

fn soft_limit(resource: libc::c_int) -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: it writes only to the structure.
    unsafe { libc::getrlimit(resource as _, &mut limit) };
    (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
}

/// What `ulimit -s` allows, in bytes.
pub(crate) fn stack_bytes() -> usize {
    soft_limit(libc::RLIMIT_STACK as _).unwrap_or(usize::MAX)
}

/// Prepares a process with several threads for what `ulimit -v` or `ulimit -d` allows, and gives that in bytes.
pub fn fit_threads_to_space() -> Option<usize> {
    let limit = |resource| soft_limit(resource as _);
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit).min().inspect(|_| allocator::share_one_arena())
}

/// Keeps what the allocator wastes small beside a memory limit of this many bytes. It acts on the whole process.
pub fn fit_allocator_to(limit: usize) {
    allocator::map_blocks_from((limit / 32).max(1 << 20));
    allocator::limit_unchecked_workspace(limit / 6);
}
