# Runs the checks, builds the jar of all platforms on Linux, and tests its libraries on each platform.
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
      - uses: ./.github/actions/setup
      - name: Let the browser's sandbox make its user namespace
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run

  packages:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/setup
      - run: ./gradlew checkPackages

  jar:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/setup
      - run: ./gradlew jar sourcesJar javadocJar -PallPlatforms
      - uses: actions/upload-artifact@v4
        with: { name: jar, path: build/libs, if-no-files-found: error }
      - uses: actions/upload-artifact@v4
        with: { name: libraries, path: build/native, if-no-files-found: error }

  test:
    needs: jar
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/setup
      - uses: actions/download-artifact@v4
        with: { name: libraries, path: build/prebuilt }
      - run: ./gradlew test -PnativeLibraries=build/prebuilt

  # Actions do not run in Alpine on ARM64, so only the example does.
  musl:
    needs: jar
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: jar, path: build/libs }
      - run: >
          docker run --rm --volume "$PWD:/jeval" --workdir /jeval eclipse-temurin:21-alpine
          java -cp 'build/libs/*' examples/pricing/Pricing.java examples/pricing/discounts.txt
