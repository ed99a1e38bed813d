import { flushSync } from 'react-dom';
import { create } from 'zustand';
import type { ExportFormatId } from '../../core/export-formats.ts';
import type { TrendQuantity } from '../../core/measure/iron/rows.ts';
import type { Parameters } from '../../core/parameters.ts';
import type { CalibrationRecord } from '../../core/study/calibration.ts';
import type { StudySummary } from '../../core/study/records.ts';
import type { Preferences } from '../../main/store/preferences.ts';
import { api } from '../api/client.ts';
import { saveValues } from '../api/saving.ts';

export type DialogId = 'simulate' | 'report' | 'figure' | 'export' | 'experiment' | 'resolution' | 'psf' | 'help';

/** What the user last chose in a dialog, which it starts from the next time. */
interface LastChoices {
  simulation?: Parameters;
  experimentTab?: string;
  experimentQuantity?: TrendQuantity;
  imageFormat?: ExportFormatId;
}

/** A calibration of the library, with the id of the study whose standards it follows. */
interface LibraryCalibration {
  record: CalibrationRecord;
  keptBy: number | null;
}

interface Workspace {
  studies: readonly StudySummary[];
  /** It is null until the calibrations have been asked for. */
  calibrations: readonly LibraryCalibration[] | null;
  lastChoices: LastChoices;
  dialog: DialogId | null;
  preferences: Preferences;
  /** False until the library and the study that was last open have been loaded. */
  hasStarted: boolean;
  isConnected: boolean;
}

/** The state of the window that belongs to no study. */
export const useWorkspace = create<Workspace>(() => ({
  studies: [],
  calibrations: null,
  lastChoices: {},
  dialog: null,
  preferences: {},
  hasStarted: false,
  isConnected: true,
}));

export function showDialog(dialog: DialogId): void {
  useWorkspace.setState({ dialog });
}

export function closeDialog(): void {
  useWorkspace.setState({ dialog: null });
}

export function rememberChoices(choices: LastChoices): void {
  useWorkspace.setState(({ lastChoices }) => ({ lastChoices: { ...lastChoices, ...choices } }));
}

export function setPreferences(changes: Preferences): void {
  useWorkspace.setState(({ preferences }) => ({ preferences: { ...preferences, ...changes } }));
  saveValues('preferences', changes, (json) => api.preferences.$patch({ json }));
}

export function usePreference<K extends keyof Preferences>(key: K): Preferences[K] {
  return useWorkspace(({ preferences }) => preferences[key]);
}

/** A stored choice, or the first of `choices` if it is none of them. */
export function useChoice<T extends string>(
  key: 'studyOrder' | 'sideTab' | 'methodTab' | 'widthView' | 'ironView',
  choices: readonly T[],
): T {
  const stored = usePreference(key);
  return choices.find((choice) => choice === stored) ?? choices[0];
}

export const SIDE_TABS = ['methods', 'vials', 'vessel', 'annotations', 'iron', 'overlay', 'study'] as const;
export type SideTab = (typeof SIDE_TABS)[number];

export function showSideTab(sideTab: SideTab): void {
  setPreferences({ sideTab });
}

/** Puts the caret in a text box that an edit has just brought up, before the next key can be taken for a shortcut. */
export function focusNow(id: string, selectsText = true): void {
  flushSync(() => undefined);
  const box = document.getElementById(id) as HTMLInputElement | null;
  box?.focus();
  if (selectsText) box?.select();
}
