import { MakerDeb } from '@electron-forge/maker-deb';
import { MakerDMG } from '@electron-forge/maker-dmg';
import { MakerSquirrel } from '@electron-forge/maker-squirrel';
import { MakerZIP } from '@electron-forge/maker-zip';
import { FusesPlugin } from '@electron-forge/plugin-fuses';
import { VitePlugin } from '@electron-forge/plugin-vite';
import type { ForgeConfig } from '@electron-forge/shared-types';
import { FuseV1Options, FuseVersion } from '@electron/fuses';
import { join } from 'node:path';
import { copyExternals, writeNotices } from './scripts/externals.ts';
import { macSigning } from './scripts/mac-signing.ts';

/** A folder with an Electron to package in place of the download. */
const electronZipDir = process.env.ELECTRON_ZIP_DIR;

const config: ForgeConfig = {
  packagerConfig: {
    executableName: 'zerophase-desktop',
    appBundleId: 'app.zerophase.workstation',
    appCategoryType: 'public.app-category.medical',
    icon: 'assets/icon',
    // A native library cannot be loaded from inside the archive.
    asar: { unpack: '*.node' },
    electronZipDir,
    ...macSigning(process.env),
    extendInfo: {
      CFBundleDocumentTypes: [
        {
          CFBundleTypeName: 'Scan',
          CFBundleTypeRole: 'Viewer',
          LSHandlerRank: 'Alternate',
          LSItemContentTypes: ['public.data', 'public.folder'],
        },
      ],
    },
  },
  // better-sqlite3's own binaries work in any Electron.
  rebuildConfig: { onlyModules: [] },
  hooks: {
    async packageAfterPrune(_config, appFolder, _electronVersion, platform, arch) {
      copyExternals(appFolder, `${platform}-${arch}`);
      writeNotices(appFolder, join(appFolder, '../THIRD-PARTY-NOTICES.md'));
    },
  },
  makers: [
    new MakerDeb({
      options: {
        // The package's name is also its command's, and `zerophase` is the command line.
        name: 'zerophase-desktop',
        bin: 'zerophase-desktop',
        icon: 'assets/icon.png',
        genericName: 'Magnetic particle imaging workstation',
        section: 'science',
        categories: ['Science'],
        mimeType: ['application/dicom', 'application/x-hdf', 'application/x-matlab-data'],
      },
    }),
    new MakerZIP({}, ['linux', 'darwin', 'win32']),
    new MakerDMG({ icon: 'assets/icon.icns' }),
    new MakerSquirrel({ exe: 'zerophase-desktop.exe', setupIcon: 'assets/icon.ico' }),
  ],
  plugins: [
    new VitePlugin({
      build: [
        { entry: 'src/main/shell/main.ts', config: 'vite.main.config.ts', target: 'main' },
        { entry: 'src/main/shell/preload.ts', config: 'vite.preload.config.ts', target: 'preload' },
      ],
      renderer: [{ name: 'main_window', config: 'vite.renderer.config.ts' }],
    }),
    new FusesPlugin({
      version: FuseVersion.V1,
      [FuseV1Options.RunAsNode]: false,
      [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: false,
      [FuseV1Options.EnableNodeCliInspectArguments]: false,
      [FuseV1Options.EnableEmbeddedAsarIntegrityValidation]: true,
      [FuseV1Options.OnlyLoadAppFromAsar]: true,
      [FuseV1Options.GrantFileProtocolExtraPrivileges]: false,
    }),
  ],
};

export default config;
