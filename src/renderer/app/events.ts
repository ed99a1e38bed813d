import type { WorkstationEvent } from '../../main/services/events.ts';
import type { JobView } from '../../main/services/queue.ts';
import { bridge } from '../api/bridge.ts';
import { WINDOW_ID } from '../api/client.ts';
import { attempt, tell } from '../controls/messages.ts';
import { receiveImports } from '../features/import/import-store.ts';
import { setFailure, targetKey, useJobs, whileBusy } from '../state/jobs/job-store.ts';
import { receiveJobs } from '../state/jobs/previews.ts';
import { isAutomaticRun } from '../state/jobs/run-methods.ts';
import { noteNewCalibration } from '../state/jobs/slow-analysis.ts';
import { refreshCalibrations, refreshLibrary } from '../state/study/library.ts';
import { holdOpenStudy, refreshStudy } from '../state/study/open-study.ts';
import { useStudyStore } from '../state/study/study-store.ts';
import { useWorkspace } from '../state/workspace.ts';

const RECONNECT_MS = 3000;

async function reloadAll(): Promise<void> {
  await Promise.all([refreshLibrary(), refreshStudy()]);
}

async function receiveCalibrations(): Promise<void> {
  noteNewCalibration();
  if (useWorkspace.getState().calibrations) await refreshCalibrations();
}

function receiveFailure({ kind, label, target }: JobView, message: string): void {
  const key = kind === 'run' && target && targetKey(target);
  if (key) setFailure(key, message);
  // A run that nobody asked for has an empty pane to say it in.
  if (!key || !isAutomaticRun(key)) tell('error', `${label}: ${message}`);
}

function receive(event: WorkstationEvent): unknown {
  const openId = useStudyStore.getState().study?.id;
  switch (event.kind) {
    case 'jobs':
      return receiveJobs(event);
    case 'job-failed':
      return receiveFailure(event.job, event.message);
    case 'changed':
      if (event.study === null) return Promise.all([reloadAll(), receiveCalibrations()]);
      return event.study === openId && whileBusy(refreshStudy());
    case 'edited':
      if (event.window === WINDOW_ID) return;
      return event.study === openId ? reloadAll() : refreshLibrary();
    case 'calibrations':
      return receiveCalibrations();
    case 'imported':
      return receiveImports(event.entries);
  }
}

/** The desktop's own scheme has no WebSockets. In a browser, event streams would use up the connections that its tabs share. */
function connect(onEnd: () => void): EventSource | WebSocket {
  const path = `/api/events?window=${WINDOW_ID}`;
  if (!bridge) return Object.assign(new WebSocket(`ws://${location.host}${path}`), { onclose: onEnd });
  const stream = new EventSource(path);
  stream.onerror = (): void => {
    stream.close();
    onEnd();
  };
  return stream;
}

function reconnectSoon(): void {
  useWorkspace.setState({ isConnected: false });
  useJobs.setState({ lastAskedId: 0 });
  setTimeout(listenForEvents, RECONNECT_MS);
}

/** Follows the workstation's events, and catches up after any gap in them. */
export function listenForEvents(): void {
  const events = connect(reconnectSoon);
  events.onmessage = ({ data }: MessageEvent<string>): void =>
    attempt(() => receive(JSON.parse(data) as WorkstationEvent));
  events.onopen = (): void => {
    // The workstation takes a gap for a window that has closed.
    if (!useWorkspace.getState().isConnected) attempt(() => Promise.all([holdOpenStudy(), reloadAll()]));
    useWorkspace.setState({ isConnected: true });
  };
}
