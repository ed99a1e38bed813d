import type { DesktopBridge } from '../../core/commands.ts';

/** Undefined in a browser. */
export const bridge = (window as { zerophase?: DesktopBridge }).zerophase;
