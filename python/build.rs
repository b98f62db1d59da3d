//! Lets plain Cargo link the module on macOS, where Python's symbols are found only when it is imported.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
    println!("cargo::rerun-if-changed=build.rs");
}
