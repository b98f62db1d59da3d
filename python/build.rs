//! The linker's arguments.

fn main() {
    // Lets plain Cargo link the module on macOS, where Python's symbols are found only when it is imported.
    pyo3_build_config::add_extension_module_link_args();
    // `callback.rs` has the wrapper, and the reason for it.
    let target = |part| std::env::var(format!("CARGO_CFG_TARGET_{part}")).unwrap_or_default();
    if target("OS") == "linux" && target("ENV") == "gnu" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,--wrap=_Py_DecRef");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
