import { greatest, group, max, range, sort } from 'd3-array';
import { TriangleAlert } from 'lucide-react';
import type { ReactElement } from 'react';
import { courseScansOf } from '../../../core/analysis/follow.ts';
import { UNMARKED_SOURCE } from '../../../core/analysis/iron-rows.ts';
import { timeHeading, unitForHours } from '../../../core/duration.ts';
import { followedMarksOf } from '../../../core/edits/marks.ts';
import { ironCell } from '../../../core/measure/iron/region-text.ts';
import type { IronRow } from '../../../core/measure/iron/rows.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { regionsOf } from '../../../core/study/scans.ts';
import { subjectLabelOf, whenText } from '../../../core/study/subjects.ts';
import { inNaturalOrder } from '../../../core/natural-order.ts';
import { Button } from '../../controls/button.tsx';
import { Hint } from '../../controls/layout.tsx';
import { followMarksOf } from '../../state/jobs/experiment-edits.ts';
import { showScan, useShown } from '../../state/study/study-store.ts';
import { closeDialog, showSideTab } from '../../state/workspace.ts';
import { ContactPicture } from './contact-picture.tsx';
import styles from './experiment.module.css';

interface Column {
  readonly heading: string;
  readonly scansOf: (course: readonly ScanRecord[]) => readonly ScanRecord[];
}

/** A column for each time of the sheet. Unless every scan has one, each subject's scans simply stand in their order. */
function columnsOf(courses: readonly (readonly ScanRecord[])[]): Column[] {
  const times = courses.flat().map(({ givenHours }) => givenHours);
  if (times.every((hours) => hours !== null)) {
    const unit = unitForHours(max(times, Math.abs) ?? 0);
    return sort(new Set(times)).map((hours) => ({
      heading: timeHeading(hours, unit),
      scansOf: (course) => course.filter(({ givenHours }) => givenHours === hours),
    }));
  }
  return range(max(courses, ({ length }) => length) ?? 0).map((nth) => ({
    heading: `Scan ${nth + 1}`,
    scansOf: (course) => course.slice(nth, nth + 1),
  }));
}

function openScan(id: string): void {
  showScan(id);
  showSideTab('iron');
  closeDialog();
}

function Tile({ study, scan, rows }: { study: Study; scan: ScanRecord; rows: readonly IronRow[] }): ReactElement {
  const own = rows.filter((row) => row.scan === scan.id && row.isKeyFrame);
  const hasUnmarked = own.some(({ warnings }) => warnings.some(({ kind }) => kind === UNMARKED_SOURCE.kind));
  const readings = own
    .filter(({ counted }) => counted.iron !== null)
    .map((row) => `${row.region} ${ironCell(row).text} µg`);
  const when = scan.givenHours === null ? whenText(scan, study.scans) : '';
  return (
    <figure className={styles.tile}>
      <ContactPicture scan={scan} regions={regionsOf(study, scan).filter(({ role }) => role !== 'support')} />
      <figcaption>
        <Button look="quiet" tip="Open this scan" name={`Open ${scan.name}`} onPress={() => openScan(scan.id)}>
          {[when, scan.name].filter(Boolean).join(' · ')}
        </Button>
        {readings.map((reading) => (
          <span key={reading}>{reading}</span>
        ))}
        {hasUnmarked && (
          <b title={UNMARKED_SOURCE.message}>
            <TriangleAlert size={12} aria-hidden /> A bright source has no mark
          </b>
        )}
      </figcaption>
    </figure>
  );
}

/** The contact sheet: every scan of every subject, with its marks. */
export function MarksTab({ rows }: { rows: readonly IronRow[] }): ReactElement {
  const study = useShown((_, open) => open);
  const scans = courseScansOf(study);
  const courses = [...group(scans, ({ subjectId }) => subjectLabelOf(study, subjectId) || 'No subject')].sort(
    ([a], [b]) => inNaturalOrder(a, b),
  );
  const columns = columnsOf(courses.map(([, course]) => course));
  const origin = greatest(scans, (scan) => followedMarksOf(scan).filter(({ isFollowing }) => !isFollowing).length);
  const hasMarks = origin !== undefined && followedMarksOf(origin).length > 0;
  return (
    <div className={styles.tab}>
      <div className={styles.bar}>
        <Button
          tip="Find the regions in every scan. Marks that you placed or moved stay, and guide the others."
          disabled={!hasMarks}
          onPress={() => followMarksOf(origin?.id)}
        >
          Mark in all scans
        </Button>
        <Hint>
          {hasMarks
            ? 'Drag a mark that has missed its source. Dashed marks were placed for you. Each picture is on a square-root scale of its own.'
            : 'Open one scan, and click each source in it once. Then mark them in all scans.'}
        </Hint>
      </div>
      <div className={styles.contacts} role="region" aria-label="Contact sheet, scrolling" tabIndex={0}>
        <table aria-label="Contact sheet">
          <thead>
            <tr>
              {['Subject', ...columns.map(({ heading }) => heading)].map((heading, nth) => (
                <th key={nth} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {courses.map(([name, course]) => (
              <tr key={name}>
                <th scope="row">{name}</th>
                {columns.map(({ scansOf }, nth) => (
                  <td key={nth}>
                    {scansOf(course).map((scan) => (
                      <Tile key={scan.id} study={study} scan={scan} rows={rows} />
                    ))}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}
