# Builds the library on six platforms, packs all six into one jar, and tests that jar on each.
name: build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/workflows/setup
      - run: .ci/run

  packages:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/workflows/setup
      - run: ./gradlew checkPackages

  library:
    strategy:
      matrix:
        include:
          - { runner: ubuntu-24.04, options: -Pportable }
          - { runner: ubuntu-24.04-arm, options: -Pportable }
          - { runner: macos-15-intel }
          - { runner: macos-15 }
          - { runner: windows-2025, rustflags: -C target-feature=+crt-static }
          - { runner: windows-11-arm, rustflags: -C target-feature=+crt-static }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/workflows/setup
      - run: ./gradlew nativeLayout ${{ matrix.options }}
        env:
          RUSTFLAGS: ${{ matrix.rustflags }}
      - uses: actions/upload-artifact@v4
        with:
          name: library-${{ matrix.runner }}
          path: build/native
          if-no-files-found: error

  jar:
    needs: library
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/workflows/setup
      - uses: actions/download-artifact@v4
        with: { pattern: library-*, merge-multiple: true, path: build/prebuilt }
      - run: ./gradlew jar sourcesJar javadocJar -PnativeLibraries=build/prebuilt
      - uses: actions/upload-artifact@v4
        with: { name: jar, path: build/libs }

  test:
    needs: library
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/workflows/setup
      - uses: actions/download-artifact@v4
        with: { pattern: library-*, merge-multiple: true, path: build/prebuilt }
      - run: ./gradlew test -PnativeLibraries=build/prebuilt
