name: Test and build

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - if: runner.os == 'Linux'
        run: python packaging/launch.py lint && python packaging/launch.py pins
      - if: runner.os == 'Windows'
        run: choco install nsis --no-progress --yes
      - run: python packaging/launch.py test
      - run: python packaging/launch.py build
      - run: python packaging/check_built_app.py
      - if: runner.os == 'Windows'
        run: python packaging/check_installer.py
      - uses: actions/upload-artifact@v7
        with:
          name: garrhc-${{ runner.os }}-${{ runner.arch }}
          path: dist/*
