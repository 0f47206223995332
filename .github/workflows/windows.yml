# PyInstaller cannot cross-build, so the Windows installer is made and tried here.
name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHONIOENCODING: utf-8

jobs:
  test:
    runs-on: windows-latest
    timeout-minutes: 40
    defaults:
      run:
        working-directory: programação de dutos
    steps:
      - uses: actions/checkout@v7
        with:
          # Users' folders have spaces and accents.
          path: programação de dutos
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Set up the versions that the installer is built from
        run: python packaging/environment.py test build
      - run: python packaging/run.py test

  installer:
    runs-on: windows-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python packaging/build.py --installer
      - name: Install, upgrade, solve a case and uninstall
        run: .venv\Scripts\python packaging/check_windows_installer.py
      - uses: actions/upload-artifact@v7
        with:
          name: installer
          path: dist/bombeio-*-setup.exe
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: [test, installer]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: installer
      - name: Publish the installer, if the tag is its version
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          installer="bombeio-${GITHUB_REF_NAME#v}-setup.exe"
          sha256sum "$installer" > "$installer.sha256"
          gh release create "$GITHUB_REF_NAME" "$installer" "$installer.sha256" --verify-tag --generate-notes
