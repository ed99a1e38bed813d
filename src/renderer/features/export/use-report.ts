import { useEffect, useState } from 'react';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import type { ReportOptions } from '../../../core/study/report-options.ts';
import { api } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';

/** Typing starts no report on the way. */
const PAUSE_MS = 400;

export interface ReportRequest {
  study: number;
  scan?: number;
  options: ReportOptions;
}

interface Report {
  bytes: ArrayBuffer;
  warnings: string[];
}

interface ReportState {
  /** The last one made, which stays on show while the next is. */
  report: Report | null;
  failure: string | null;
  /** It is the report that was asked for. */
  isCurrent: boolean;
}

async function makeReport(json: ReportRequest): Promise<Report> {
  await requireSaved();
  const response = await api.exports.report.$post({ json });
  const warnings = JSON.parse(decodeURIComponent(response.headers.get('X-Warnings') ?? '[]')) as string[];
  return { bytes: await response.arrayBuffer(), warnings };
}

/** Makes the report again whenever the request or `contents` changes. A null request waits. */
export function useReport(request: ReportRequest | null, contents: string): ReportState {
  const [made, setMade] = useState<Omit<ReportState, 'isCurrent'> & { key: string }>({
    report: null,
    failure: null,
    key: '',
  });
  const asked = JSON.stringify(request);
  const key = asked + contents;
  const isFirst = made.key === '';
  useEffect(() => {
    const json = JSON.parse(asked) as ReportRequest | null;
    if (!json) return;
    let isWanted = true;
    const make = async (): Promise<void> => {
      const outcome = await makeReport(json).then(
        (report) => ({ report, failure: null }),
        (error: unknown) => ({
          report: null,
          failure: error instanceof CancelledError ? 'The report was cancelled.' : messageOf(error),
        }),
      );
      if (isWanted) setMade({ ...outcome, key });
    };
    const timer = setTimeout(make, isFirst ? 0 : PAUSE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
    // eslint-disable-next-line react-hooks/exhaustive-deps -- being first only shortens the pause
  }, [asked, key]);
  return { report: made.report, failure: made.failure, isCurrent: made.key === key };
}
