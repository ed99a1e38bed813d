import { suggestFileName } from '../../../core/display/file-names.ts';
import { identityOf } from '../../../core/study/subjects.ts';
import { bridge } from '../../api/bridge.ts';
import { tell } from '../../controls/messages.ts';
import { shown } from '../../state/study/study-store.ts';

/** A browser needs the address until it has started the download. */
const ADDRESS_LIFE_MS = 60_000;

/** Through the system's dialog, or in a browser as a download. */
export async function saveFile(name: string, content: ArrayBuffer | string): Promise<void> {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content).buffer : content;
  if (!bridge) {
    const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
    Object.assign(document.createElement('a'), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), ADDRESS_LIFE_MS);
    return;
  }
  const outcome = await bridge.saveFile(name, bytes);
  if (outcome.status === 'failed') throw new Error(outcome.message);
  if (outcome.status === 'saved') tell('note', `Saved ${outcome.name}`);
}

/** A name for a file made from the scan on show: from its measured frame, from another, or with null from all of them. */
export function nameFor(what: string, extension: string, frame: number | null = shown().scan.analysis.frame): string {
  const { study, scan } = shown();
  const frameName = frame !== null && scan.origin.frames > 1 ? `frame ${frame}` : '';
  const { subject, date } = identityOf(study, scan);
  const isOfFirstSubject = scan.subjectId === study.scans[0].subjectId;
  const whose = study.scans.length > 1 ? [isOfFirstSubject ? study.name : subject, date, scan.name] : [study.name];
  return suggestFileName([...whose, what, frameName], extension);
}
