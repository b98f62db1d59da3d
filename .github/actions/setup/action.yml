name: setup
description: Installs JDK 25 and 17, Gradle and Rust.
runs:
  using: composite
  steps:
    # Microsoft's builds exist for all six platforms. The last version is the default.
    - uses: actions/setup-java@v4
      with:
        distribution: microsoft
        java-version: |
          25
          17
    - uses: gradle/actions/setup-gradle@v4
      with:
        gradle-version: 9.1.0
    - uses: dtolnay/rust-toolchain@1.95.0
      with:
        components: clippy, rustfmt
