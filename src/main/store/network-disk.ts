import { execFileSync } from 'node:child_process';
import { realpathSync, statfsSync } from 'node:fs';

/** What Linux's statfs calls each network file system. FUSE counts, since sshfs and rclone cannot be told from the rest. */
const LINUX_NETWORK_TYPES = {
  nfs: 0x6969,
  smb: 0x517b,
  cifs: 0xff534d42,
  smb2: 0xfe534d42,
  afs: 0x5346414f,
  kafs: 0x6b414653,
  ceph: 0x00c36400,
  lustre: 0x0bd00bd0,
  gpfs: 0x47504653,
  beegfs: 0x19830326,
  gfs2: 0x01161970,
  ocfs2: 0x7461636f,
  panfs: 0xaad7aaea,
  stornext: 0xbeefdead,
  veritas: 0xa501fcf5,
  coda: 0x73757245,
  netware: 0x564c,
  vmware: 0xbacbacbc,
  virtualBox: 0x786f4256,
  parallels: 0x7c7c6673,
  plan9: 0x01021997,
  fuse: 0x65735546,
};

export function isLinuxNetworkType(type: number): boolean {
  return Object.values(LINUX_NETWORK_TYPES).includes(type >>> 0);
}

/** Windows resolves a mapped drive to its share. `\\?\C:\` is a local path in its long form. */
export function isWindowsShare(realPath: string): boolean {
  return /^\\\\(\?\\UNC\\|[^?.])/i.test(realPath);
}

/** `mounts` is what macOS's `mount` prints, a line for each disk: `DEVICE on FOLDER (apfs, local, …)`. */
export function isOnMacShare(realPath: string, mounts: string): boolean {
  const [innermost] = [...mounts.matchAll(/^.+? on (\/.*) \((.*)\)$/gm)]
    .filter(([, folder]) => `${realPath}/`.startsWith(folder.replace(/\/?$/, '/')))
    .sort((a, b) => b[1].length - a[1].length);
  return innermost !== undefined && !innermost[2].split(', ').includes('local');
}

/** Whether other computers may reach an existing file. A disk that cannot be asked counts as such. */
export function isOnNetworkDisk(path: string): boolean {
  if (process.env.ZEROPHASE_NETWORK_DISK === '1') return true;
  try {
    const real = realpathSync.native(path);
    if (process.platform === 'win32') return isWindowsShare(real);
    if (process.platform === 'darwin') return isOnMacShare(real, execFileSync('/sbin/mount', { encoding: 'utf8' }));
    return isLinuxNetworkType(statfsSync(real).type);
  } catch {
    return true;
  }
}
