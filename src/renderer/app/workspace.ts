import { create } from 'zustand';
import type { Preferences } from '../../main/store/preferences.ts';
import { api } from '../api/client.ts';
import { saveEdit } from '../api/saving.ts';

export type DialogId = 'simulate' | 'report' | 'export' | 'psf' | 'help';

interface Workspace {
  dialog: DialogId | null;
  showsLibrary: boolean;
  preferences: Preferences;
  isConnected: boolean;
}

/** The state of the window that belongs to no study. */
export const useWorkspace = create<Workspace>(() => ({
  dialog: null,
  showsLibrary: true,
  preferences: {},
  isConnected: true,
}));

export function showDialog(dialog: DialogId): void {
  useWorkspace.setState({ dialog });
}

export function closeDialog(): void {
  useWorkspace.setState({ dialog: null });
}

export function setPreferences(changes: Preferences): void {
  useWorkspace.setState(({ preferences }) => ({ preferences: { ...preferences, ...changes } }));
  saveEdit('preferences', changes, (json) => api.preferences.$patch({ json }));
}

export function showSideTab(sideTab: 'methods' | 'vials' | 'annotations' | 'iron' | 'study'): void {
  setPreferences({ sideTab });
}
