name: tests

on:
  workflow_dispatch:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    # Ubuntu's package of Chromium is a snap, and Debian's is the program.
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v5
        with:
          # The list of exemptions is compared with its earlier versions.
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
