//! Starts and joins the pool's threads, in a library that may be loaded and unloaded many times.
//!
//! `std::thread` takes one of the process's thousand thread-local keys for each copy of the library and never gives it
//! back. It also leaves a destructor on the thread that spawns, which keeps that copy mapped. POSIX threads do neither.

#![expect(unsafe_code, reason = "the standard library's threads outlive an unloaded library")]

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr;

/// What `std::thread` gives. Some C libraries give far less.
const STACK_BYTES: usize = 2 << 20;

type Task = Box<dyn FnOnce() + Send>;

pub struct Thread(libc::pthread_t);

// SAFETY: any thread may join a thread, also where its id is a pointer.
unsafe impl Send for Thread {}

impl Thread {
    /// `None` if the system has no thread to give. `work` must not unwind.
    pub fn start(name: String, work: impl FnOnce() + Send + 'static) -> Option<Self> {
        let task: Task = Box::new(move || {
            name_this_thread(name);
            work();
        });
        let task = Box::into_raw(Box::new(task));
        let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: the attributes are used only between their `init` and `destroy`. The new thread takes over `task`,
        // and if there is none, it is still ours to free.
        unsafe {
            let mut status = libc::pthread_attr_init(attributes.as_mut_ptr());
            if status == 0 {
                libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), STACK_BYTES);
                status = libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), run, task.cast());
                libc::pthread_attr_destroy(attributes.as_mut_ptr());
            }
            if status != 0 {
                drop(Box::from_raw(task));
                return None;
            }
            Some(Self(thread.assume_init()))
        }
    }

    pub fn join(self) {
        // SAFETY: the thread is joinable, and this consumes its id.
        unsafe { libc::pthread_join(self.0, ptr::null_mut()) };
    }
}

extern "C" fn run(task: *mut c_void) -> *mut c_void {
    // SAFETY: `Thread::start` made this pointer for this thread alone.
    let task = unsafe { Box::from_raw(task.cast::<Task>()) };
    task();
    ptr::null_mut()
}

#[cfg(target_os = "linux")]
fn name_this_thread(name: String) {
    if let Ok(name) = std::ffi::CString::new(name) {
        // SAFETY: the name ends in a zero, and one that is too long is refused.
        unsafe { libc::pthread_setname_np(libc::pthread_self(), name.as_ptr()) };
    }
}

#[cfg(not(target_os = "linux"))]
fn name_this_thread(_name: String) {}
