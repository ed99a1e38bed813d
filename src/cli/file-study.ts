import { basename, resolve } from 'node:path';
import { withBlurJudged } from '../core/analysis/blur.ts';
import { MemoryStore, unstoredStudy } from '../core/analysis/memory-store.ts';
import { withAnalysis, withScan } from '../core/edits/scans.ts';
import { type Image, withData } from '../core/image/image.ts';
import { MAX_NAME_LENGTH } from '../core/study/annotations.ts';
import { describedScan } from '../core/study/new-scan.ts';
import type { MeasuredPsfChoice, ScanRecord, Study } from '../core/study/records.ts';
import { scanOf } from '../core/study/scans.ts';
import { stemOf } from '../formats/io/source.ts';
import { checksumOf } from '../workers/checksum.ts';
import type { Input, InputOptions } from './input.ts';

interface AddOptions extends Pick<InputOptions, 'timeAxis' | 'scanAxis'> {
  /** The file's name without its ending if left out. */
  readonly name?: string;
  /** Only a report needs the file's checksum, which takes a pass over all of it. */
  readonly isReported?: boolean;
  /** The scan holds only the frames that --frame chose. */
  readonly isCutToChoice?: boolean;
  /** Its chosen frame will be sent to several worker threads. */
  readonly isShared?: boolean;
  /** Whether it has a blur is judged, as it is when a scan is imported. */
  readonly isJudged?: boolean;
}

/** A copy that every worker thread can read, in place of one for each job. */
function inSharedMemory(image: Image): Image {
  const data = new Float32Array(new SharedArrayBuffer(image.data.byteLength));
  data.set(image.data);
  return withData(image, data);
}

/** The files of a command as a study in memory, which is analysed just as a study of the library is. */
export class FileStudy {
  readonly store = new MemoryStore();
  study: Study;

  constructor(name: string, scanner?: string) {
    this.study = unstoredStudy(name, scanner);
  }

  /** Adds a file's scan, of which the frame that was chosen is measured, and none of the methods. */
  add(path: string, input: Input, options: AddOptions = {}): ScanRecord {
    const { whole, firstFrame, format, variable, madeWith } = input;
    const { isCutToChoice, isShared, isReported } = options;
    const fileName = basename(resolve(path));
    const all = isShared ? whole.frames.with(firstFrame, inSharedMemory(whole.frames[firstFrame])) : whole.frames;
    const frames = isCutToChoice ? all.slice(firstFrame, firstFrame + input.frames.length) : all;
    const provenance = {
      name: options.name ?? stemOf(fileName),
      sourceSha256: isReported ? checksumOf(whole.files.map(({ bytes }) => bytes)) : '',
      fileName,
      format,
      variable,
      madeWith,
      splitAxis: options.timeAxis ?? options.scanAxis,
    };
    const plain = describedScan({ ...whole, frames }, provenance);
    const described = options.isJudged ? withBlurJudged(plain) : plain;
    const { study, scan } = this.store.addScan(this.study, { ...described, geometry: whole.geometry });
    // A command measures whatever it is given, and lends no file the subject or the tracer of another.
    const { subject, tracer = '' } = whole.details;
    this.study = withScan(study, scan.id, {
      name: provenance.name,
      role: 'subject',
      subjectId: subject ? scan.subjectId : null,
      tracer: tracer.slice(0, MAX_NAME_LENGTH),
    });
    this.study = withAnalysis(this.study, scan.id, { images: [], frame: isCutToChoice ? 0 : firstFrame });
    return scanOf(this.study, scan.id);
  }

  addPointSource(path: string, input: Input): MeasuredPsfChoice {
    const { id, geometry } = this.add(path, input, { name: basename(path) });
    this.study = withScan(this.study, id, { role: 'point-source' });
    return { kind: 'measured', scan: id, geometry };
  }
}
