import { METHOD_IDS } from '../../../core/methods/table.ts';
import { MAX_PANES } from '../../../core/study/view.ts';
import { setView, shown } from '../study/study-store.ts';

export function setPane(index: number, key: string): void {
  setView({ panes: shown().scan.view.panes.map((old, other) => (other === index ? key : old)) });
}

/** Without a key, it shows the first thing that no pane does. */
export function addPane(key?: string): void {
  const { panes, layout } = shown().scan.view;
  const unseen = ['reconstruction', ...METHOD_IDS, 'residual:pocs'].find((each) => !panes.includes(each));
  const showsAll = !['single', 'wipe', 'planes'].includes(layout);
  setView({
    panes: [...panes, key ?? unseen ?? 'reconstruction'],
    activePane: panes.length,
    layout: showsAll ? layout : 'fit',
  });
}

export function closePane(index: number): void {
  const { panes, activePane } = shown().scan.view;
  const left = panes.filter((_, other) => other !== index);
  setView({ panes: left, activePane: Math.min(activePane, left.length - 1) });
}

/** Brings a source on show, in a new pane if it has none. */
export function revealSource(key: string): void {
  const { panes, layout, wipe } = shown().scan.view;
  if (layout === 'wipe') setView({ wipe: { ...wipe, after: key } });
  else if (panes.includes(key)) setView({ activePane: panes.indexOf(key) });
  else if (panes.length < MAX_PANES) addPane(key);
  else setPane(panes.length - 1, key);
}

/** Closes the panes of a run that is about to be deleted. */
export function hideSource(key: string): void {
  const left = shown().scan.view.panes.filter((other) => other !== key);
  setView({ panes: left.length > 0 ? left : ['reconstruction'], activePane: 0 });
}
