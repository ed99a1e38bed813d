import { Download } from 'lucide-react';
import { lazy, type ReactElement, Suspense, useState } from 'react';
import { reportFileName, type ReportOptions, reportOptionsOf } from '../../../core/study/report-options.ts';
import { trendRows } from '../../../core/measure/iron/trend.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { api, type RequestName } from '../../api/client.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Checkbox } from '../../controls/inputs.tsx';
import { Hint, Notice } from '../../controls/layout.tsx';
import { useCache } from '../../state/study/cache-store.ts';
import { editOutsideHistory } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { closeDialog, setPreferences, usePreference } from '../../state/workspace.ts';
import styles from './export.module.css';
import { MadeNotices } from './made-notices.tsx';
import { ReportForm } from './report-form.tsx';
import { saveFile } from './save-file.ts';
import { useMade } from './use-made.ts';

function NoPreview(): ReactElement {
  return <Notice tone="warning">This browser cannot show the preview. The report can still be saved.</Notice>;
}

const PdfPreview = lazy(() => import('./pdf-preview.tsx').catch(() => ({ default: NoPreview })));

async function makeReport(
  json: {
    study: number;
    scan?: string;
    options: ReportOptions;
  },
  name: RequestName,
): Promise<{ bytes: ArrayBuffer; warnings: string[] }> {
  const response = await api.exports.report.$post({ json }, name);
  const warnings = JSON.parse(decodeURIComponent(response.headers.get('X-Warnings') ?? '[]')) as string[];
  return { bytes: await response.arrayBuffer(), warnings };
}

function storeOptions(options: ReportOptions): void {
  const { author, institution, paper } = options;
  editOutsideHistory((study) => ({ ...study, report: options }), 'report');
  setPreferences({ report: { author, institution, paper } });
}

export function ReportDialog(): ReactElement {
  const study = useShown((_, open) => open);
  const scan = useShown(({ id }) => id);
  const options = reportOptionsOf({ ...usePreference('report'), ...study.report });
  const [hasAllScans, setAllScans] = useState(trendRows(useCache.getState().findings.iron.rows).length > 0);
  const request = { study: study.id, scan: hasAllScans ? undefined : scan, options };
  const { made: report, failure, isCurrent, waiting } = useMade(study, request, makeReport);

  const scanCount = study.scans.filter(isAnalysed).length;
  const state = waiting ?? 'Making the report…';
  const footer = (
    <>
      <Hint>{isCurrent ? '' : state}</Hint>
      <Button
        icon={Download}
        look="primary"
        tip="Save the report as it is previewed"
        disabled={!isCurrent || !report}
        onPress={() => report && saveFile(reportFileName(study.name, options), report.bytes)}
      >
        Save PDF
      </Button>
    </>
  );
  return (
    <Dialog title="Report" width={1120} height="100vh" footer={footer} onClose={closeDialog}>
      <div className={styles.report}>
        <div className={styles.options}>
          <MadeNotices failure={failure} warnings={report?.warnings} />
          <ReportForm
            options={options}
            studyName={study.name}
            onChange={(changes) => storeOptions({ ...options, ...changes })}
          >
            {scanCount > 1 && (
              <Checkbox
                name={`All ${scanCount} scans of the study`}
                tip="Otherwise only the scan on show"
                value={hasAllScans}
                onChange={setAllScans}
              />
            )}
          </ReportForm>
        </div>
        <div className={styles.preview} role="region" aria-label="Preview" aria-busy={!isCurrent} tabIndex={0}>
          {!report && !failure && <progress aria-label={state} />}
          <Suspense>{report && <PdfPreview bytes={report.bytes} />}</Suspense>
        </div>
      </div>
    </Dialog>
  );
}
