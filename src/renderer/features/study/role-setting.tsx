import { type ReactElement, useState } from 'react';
import { companionRef, markAsCompanion, setRole } from '../../../core/edits/companions.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { scansInTimeOrder } from '../../../core/study/subjects.ts';
import { Select } from '../../controls/inputs.tsx';
import { Setting } from '../../controls/layout.tsx';
import { tell } from '../../controls/messages.ts';
import { edit } from '../../state/study/editing.ts';
import { shown, showScan, useShown } from '../../state/study/study-store.ts';
import { revealImage } from '../../state/view/pane-edits.ts';

type CompanionRole = 'result' | 'truth';

const OWN_ROLES = { subject: 'A tracer image', 'point-source': 'A point source', anatomy: 'Anatomy' };
const COMPANION_ROLES: Record<CompanionRole, string> = {
  result: 'A result of another scan',
  truth: 'The truth of another scan',
};

/** Marks the image on show, and goes to the scan that it is then judged beside. */
function markCompanion(role: CompanionRole, scanId: string): void {
  const { id, name } = shown().scan;
  edit((study) => markAsCompanion(study, id, role, scanId));
  showScan(scanId);
  revealImage(companionRef({ id, role }));
  tell('note', `“${name}” is now measured beside “${shown().scan.name}”. Its scores and checks are under Methods.`);
}

export function RoleSetting(): ReactElement {
  const stored = useShown(({ role }) => role);
  const ofScanId = useShown((scan) => scan.ofScanId);
  const others = useShown((scan, study) =>
    scansInTimeOrder(study)
      .filter((other) => other.id !== scan.id && isAnalysed(other))
      .map(({ id, name }) => [id, name] as const),
  );
  // Where there are several scans, a result or a truth waits here until the user has said whose it is.
  const [pending, setPending] = useState<CompanionRole | null>(null);
  const role = pending ?? stored;
  const choose = (chosen: ScanRecord['role']): void => {
    setPending(null);
    if (chosen !== 'result' && chosen !== 'truth') return edit((study, { id }) => setRole(study, id, chosen));
    const scanId = ofScanId ?? (others.length === 1 ? others[0][0] : null);
    if (scanId) markCompanion(chosen, scanId);
    else setPending(chosen);
  };
  return (
    <>
      <Setting label="This scan is">
        <Select
          name="This scan is"
          tip="A point source is offered as a measured PSF in every study. Anatomy is neither sharpened nor measured. A result from other software gets the trust check, and a truth gives every image its scores."
          value={role}
          choices={others.length > 0 || ofScanId ? { ...OWN_ROLES, ...COMPANION_ROLES } : OWN_ROLES}
          onChange={choose}
        />
      </Setting>
      {(role === 'result' || role === 'truth') && (
        <Setting label="Of the scan">
          <Select
            name="Of the scan"
            tip="The scan that it belongs to, which has the same number of pixels"
            value={ofScanId ?? ''}
            choices={ofScanId ? others : [['', 'Choose one…'], ...others]}
            onChange={(scanId) => markCompanion(role, scanId)}
          />
        </Setting>
      )}
    </>
  );
}
