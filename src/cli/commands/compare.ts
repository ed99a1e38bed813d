import { type Command, InvalidArgumentError } from 'commander';
import type { AnalysedImage } from '../../core/analysis/scan-input.ts';
import { scoreTable, trustTable } from '../../core/analysis/score-text.ts';
import { markAsCompanion } from '../../core/edits/companions.ts';
import { InputError } from '../../core/errors.ts';
import { statisticsOf } from '../../core/image/image.ts';
import { checkHasTracer } from '../../core/image/scale.ts';
import { trustOf } from '../../core/measure/measured-image.ts';
import { METHOD_IDS } from '../../core/methods/table.ts';
import { MAX_NAME_LENGTH } from '../../core/study/annotations.ts';
import { FileStudy } from '../file-study.ts';
import { addInputOptions, type Input, type InputOptions, printNoBlur, readInput } from '../input.ts';
import { frameToMeasure } from '../options/lines.ts';
import { addMethodOptions, type MethodOptions } from '../options/methods.ts';
import { aboutFile, printJson } from '../output.ts';
import { clearProgress } from '../progress.ts';
import { analyseWithMethods, setUpMethods } from '../run-methods.ts';
import { tableText } from '../table-text.ts';

interface NamedFile {
  readonly name: string;
  readonly path: string;
}

interface Options extends InputOptions, MethodOptions {
  readonly truth?: string;
  readonly truthVariable?: string;
  readonly result?: readonly NamedFile[];
  readonly json?: boolean;
}

const OWN_NAMES: readonly string[] = ['reconstruction', ...METHOD_IDS];

function addResult(text: string, earlier: readonly NamedFile[] = []): NamedFile[] {
  const equals = text.indexOf('=');
  const name = text.slice(0, equals).trim();
  const path = text.slice(equals + 1);
  if (equals < 0 || !name || !path || name.length > MAX_NAME_LENGTH)
    throw new InvalidArgumentError('Give a name and a file, as in mine=result.npy.');
  if (OWN_NAMES.includes(name) || earlier.some((other) => other.name === name))
    throw new InvalidArgumentError('Another image has that name. Give this one its own.');
  return [...earlier, { name, path }];
}

/** A result or a truth is laid out as its scan is. Of one with a frame for each of the scan's, the same frame is taken. */
async function readCompanion(
  path: string,
  variable: string | undefined,
  scan: Input,
  options: Options,
): Promise<Input> {
  const { transpose, timeAxis, scanAxis } = options;
  const plain = await readInput(path, { variable, transpose });
  const hasMoreAxes = plain.frames[0].shape.length > scan.frames[0].shape.length;
  const input =
    hasMoreAxes && (timeAxis ?? scanAxis) ? await readInput(path, { variable, transpose, timeAxis, scanAxis }) : plain;
  const count = input.frames.length;
  if (count !== 1 && count !== scan.whole.frames.length)
    throw new InputError(
      `it has ${count} frames, and the scan has ${scan.whole.frames.length}. Give one image, or one for each frame.`,
    );
  const firstFrame = count === 1 ? 0 : scan.firstFrame;
  if (!(statisticsOf(input.frames[firstFrame].data).max > 0))
    throw new InputError(
      'no pixel is above zero, so it cannot be scaled to a peak of one. Check the file and its variable.',
    );
  return { ...input, firstFrame, frames: [input.frames[firstFrame]] };
}

function imageJson(image: AnalysedImage): object {
  const { ref, key, label, scores } = image;
  return {
    name: ref.kind === 'imported' ? label : key,
    psnrDb: scores?.psnrDb ?? null,
    ssim: scores?.ssim ?? null,
    nrmse: scores?.nrmse ?? null,
    trust: trustOf(image),
  };
}

async function compare(path: string, options: Options, command: Command): Promise<void> {
  const { truth, truthVariable, result: results = [] } = options;
  if (truth === undefined && results.length === 0)
    command.error('error: give a --truth FILE, a --result NAME=FILE, or both.');
  const input = await readInput(path, options);
  const files = new FileStudy(path);
  const { id } = await aboutFile(path, () => {
    const image = frameToMeasure(path, input);
    checkHasTracer(image.data);
    printNoBlur(path, image, input.details);
    return files.add(path, { ...input, frames: [image] }, { isCutToChoice: true, isShared: true });
  });
  const companions = [
    ...results.map((file) => ({ ...file, role: 'result' as const, variable: undefined })),
    ...(truth === undefined ? [] : [{ name: undefined, path: truth, role: 'truth' as const, variable: truthVariable }]),
  ];
  for (const { name, path: own, role, variable } of companions) {
    await aboutFile(own, async () => {
      const added = files.add(own, await readCompanion(own, variable, input, options), { name, isCutToChoice: true });
      files.study = markAsCompanion(files.study, added.id, role, id);
    });
  }
  const analysis = await aboutFile(path, async () => {
    await setUpMethods(files, id, options);
    return analyseWithMethods(path, files, id, options);
  });
  const { images, skipped } = analysis.scans[0].input;
  const judged = images.filter(({ ref }) => ref.kind !== 'truth');
  if (options.json)
    return printJson({
      images: judged.map(imageJson),
      skipped: skipped.map(({ label, reason }) => ({ label, reason })),
    });
  clearProgress();
  process.stdout.write(
    [scoreTable(judged), trustTable(judged)].flatMap((table) => (table ? tableText(table) : [])).join('\n'),
  );
}

export function addCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('score the scan, each method and anyone’s result against a truth, and check each against the scan')
    .argument('<scan>', 'a scan, or a folder that holds one DICOM series')
    .option('--truth <file>', 'the true tracer distribution, on the scan’s pixels')
    .option('--truth-variable <name>', 'which array to read from the truth’s file')
    .option('--result <name=file>', 'a result from other software, on the scan’s pixels; repeat it', addResult)
    .option('--json', 'print one JSON object');
  addInputOptions(addMethodOptions(command)).action(compare);
}
