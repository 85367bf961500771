# Builds the bundle on each system, and runs its self-test there. This workflow has never been run.
name: Build

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Qt's system libraries, which the bundle takes along
        if: runner.os == 'Linux'
        run: >
          sudo apt-get update && sudo apt-get install -y libgl1 libegl1 libxcb-cursor0 libxkbcommon-x11-0
          libxcb-icccm4 libxcb-keysyms1 libxcb-image0 libxcb-render-util0 libxcb-shape0
      - run: python packaging/start.py bundle
      - run: dist/surveycalc/surveycalc self-test
      - run: python packaging/start.py kit
      # An archive keeps the permissions that an artifact would lose.
      - run: cd dist && tar -czf ../surveycalc-${{ runner.os }}.tar.gz *
      - uses: actions/upload-artifact@v4
        with:
          name: surveycalc-${{ runner.os }}
          path: surveycalc-${{ runner.os }}.tar.gz
