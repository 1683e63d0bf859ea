# Tests each push on Linux, Windows and macOS, and in a browser. A tag such as v0.2.0 also gets a release with a program
# for each system, and publishes the page. For that, the repository's Pages must be set to deploy from GitHub Actions,
# and its github-pages environment must allow such tags.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The older the C library that it is built with, the more systems it runs on.
          - { runner: ubuntu-22.04, name: linux-x86_64 }
          - { runner: windows-latest, name: windows-x86_64 }
          - { runner: macos-latest, name: macos-arm64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    env:
      NAME: lissom-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/test
      - name: Pack
        run: |
          mkdir "$NAME" packed
          cp -R README.md LICENSE-* docs models "$NAME"
          case $RUNNER_OS in
            Windows) cp target/release/lissom.exe "$NAME" && 7z a "packed/$NAME.zip" "$NAME" ;;
            Linux) cp target/release/lissom packaging/* "$NAME" && tar czf "packed/$NAME.tar.gz" "$NAME" ;;
            macOS) cp target/release/lissom "$NAME" && tar czf "packed/$NAME.tar.gz" "$NAME" ;;
          esac
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.NAME }}
          path: packed/*

  page:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/web test
        env:
          CHROMIUM: google-chrome
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/site

  release:
    if: github.ref_type == 'tag'
    needs: [desktop, page]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: lissom-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" lissom-* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}

  publish:
    if: github.ref_type == 'tag'
    needs: [desktop, page]
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
