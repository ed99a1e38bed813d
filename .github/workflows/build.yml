name: Test and make installers

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      # A missing browser or Electron fails the window's tests, which would otherwise be skipped.
      REQUIRE_HOSTS: '1'
      SIGNS: ${{ matrix.os == 'macos-15' && github.ref_type == 'tag' && secrets.APPLE_CERTIFICATE != '' }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm

      - name: Install what the window's tests and the deb need
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends xvfb xauth fakeroot zip poppler-utils
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm ci
      - run: npx --no install-electron
      - run: npm run typecheck
      - run: npm run lint
      - run: npm test

      - name: Unlock the Developer ID
        if: env.SIGNS == 'true'
        env:
          CERTIFICATE: ${{ secrets.APPLE_CERTIFICATE }}
          PASSWORD: ${{ secrets.APPLE_CERTIFICATE_PASSWORD }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db"
          base64 --decode <<< "$CERTIFICATE" > "$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$PASSWORD" "$keychain"
          security set-keychain-settings "$keychain"
          security unlock-keychain -p "$PASSWORD" "$keychain"
          security import "$RUNNER_TEMP/certificate.p12" -k "$keychain" -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -k "$PASSWORD" "$keychain"
          security list-keychains -d user -s "$keychain"
      - run: npm run make
        env:
          APPLE_SIGNING_IDENTITY: ${{ env.SIGNS == 'true' && secrets.APPLE_SIGNING_IDENTITY || '' }}
          APPLE_ID: ${{ env.SIGNS == 'true' && secrets.APPLE_ID || '' }}
          APPLE_APP_PASSWORD: ${{ env.SIGNS == 'true' && secrets.APPLE_APP_PASSWORD || '' }}
          APPLE_TEAM_ID: ${{ env.SIGNS == 'true' && secrets.APPLE_TEAM_ID || '' }}
      - name: Check the app's signature
        if: runner.os == 'macOS'
        run: codesign --verify --deep --strict out/ZeroPhase-darwin-*/ZeroPhase.app
      - uses: actions/upload-artifact@v6
        with:
          name: installers-${{ matrix.os }}
          path: out/make
          if-no-files-found: error
