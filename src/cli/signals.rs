//! Ctrl-C and SIGTERM end a run after its present step. A limit on the size of files, and the end of the stack, become errors.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

static TERMINATED: AtomicBool = AtomicBool::new(false);
/// Whether the program is waiting for input, so that nothing is being written.
static WAITING: AtomicBool = AtomicBool::new(false);

/// Sets `interrupt` at either signal. A second Ctrl-C, while the first is still awaited, does not wait.
pub fn listen(interrupt: Arc<AtomicBool>) {
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    // SAFETY: a zeroed `termios` is valid, and `tcgetattr` writes only to it.
    let terminal = unsafe {
        let mut modes = std::mem::zeroed();
        (libc::tcgetattr(0, &mut modes) == 0).then_some(modes)
    };
    let _ = std::thread::Builder::new().spawn(move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            TERMINATED.fetch_or(signal == SIGTERM, SeqCst);
            let again = interrupt.swap(true, SeqCst);
            if if signal == SIGTERM { WAITING.load(SeqCst) } else { again } {
                // SAFETY: these are the modes that the terminal had before the prompt changed them.
                terminal.iter().for_each(|modes| unsafe { _ = libc::tcsetattr(0, libc::TCSANOW, modes) });
                signal_hook::low_level::exit(exit_code().into());
            }
        }
    });
}

/// Rhai copies and frees values by recursion, and no limit of its own bounds how deep a loop can nest them.
/// Call this at the top of the thread that runs scripts.
pub fn guard_stack() {
    static TOP: AtomicUsize = AtomicUsize::new(0);
    extern "C" fn on_fault(signal: libc::c_int, info: &libc::siginfo_t, _: *mut libc::c_void) {
        const MESSAGE: &str = "error: arrays, maps or closures are nested in each other too deep for the stack\n";
        // SAFETY: a fault has an address, and these calls are allowed in a handler. Any other fault recurs, unhandled.
        unsafe {
            if TOP.load(SeqCst).wrapping_sub(info.si_addr() as usize).abs_diff(crate::STACK_SIZE) < 1 << 20 {
                libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(1);
            }
            libc::signal(signal, libc::SIG_DFL);
        }
    }
    // SAFETY: a zeroed `sigaction` is valid, and Rust has given the thread the spare stack that the handler runs on.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        TOP.store(&raw const action as usize, SeqCst);
        (action.sa_sigaction, action.sa_flags) = (on_fault as *const () as usize, libc::SA_SIGINFO | libc::SA_ONSTACK);
        libc::sigaction(libc::SIGSEGV, &action, std::ptr::null_mut());
    }
}

/// The shell's code for the signal that interrupted the program.
pub fn exit_code() -> u8 {
    128 + if terminated() { SIGTERM } else { SIGINT } as u8
}

pub fn terminated() -> bool {
    TERMINATED.load(SeqCst)
}

/// Reads input, during which SIGTERM ends the program at once.
pub fn waiting<T>(read: impl FnOnce() -> T) -> T {
    WAITING.store(true, SeqCst);
    if terminated() {
        std::process::exit(exit_code().into());
    }
    let result = read();
    WAITING.store(false, SeqCst);
    result
}
