import { InputError } from '../../core/errors.ts';
import { formatShape, pixelCount } from '../../core/image/image.ts';
import { quoted } from '../io/messages.ts';

export interface Choice {
  name: string;
  shape: number[];
}

/** The file holds several images. Read it again with one of the choices' names as `variable`. */
export class ChoiceNeededError extends InputError {
  readonly choices: Choice[];

  constructor(problem: string, choices: readonly Choice[]) {
    super(`${problem}: ${listChoices(choices)}. Choose one with --variable NAME.`);
    this.choices = choices.map(({ name, shape }) => ({ name, shape }));
  }
}

const MOST_LISTED = 12;

function listChoices(choices: readonly Choice[]): string {
  const listed = choices.slice(0, MOST_LISTED).map(({ name, shape }) => `${quoted(name)} (${formatShape(shape)})`);
  return listed.join(', ') + (choices.length > MOST_LISTED ? ` and ${choices.length - MOST_LISTED} more` : '');
}

/** The array that was asked for, or else the only matrix. Vectors count only where there is no matrix. */
export function chooseArray<T extends Choice>(arrays: readonly T[], wanted: string | undefined, notices: string[]): T {
  const usable = arrays.filter(({ shape }) => pixelCount(shape) > 1);
  if (usable.length === 0) {
    throw new InputError('it holds no numeric matrix. Save the image in it as an array of numbers.');
  }
  if (wanted !== undefined) {
    const exact = usable.filter(({ name }) => name === wanted);
    const fields = usable.filter(({ name }) => name.endsWith(`.${wanted}`) || name.startsWith(`${wanted}.`));
    const matches = exact.length > 0 ? exact : fields;
    if (matches.length === 1) return matches[0];
    throw new ChoiceNeededError(`it has no numeric matrix named ${quoted(wanted)}. It holds`, usable);
  }
  const matrices = usable.filter(({ shape }) => shape.filter((length) => length > 1).length > 1);
  const candidates = matrices.length > 0 ? matrices : usable;
  if (candidates.length > 1) throw new ChoiceNeededError(`it holds ${candidates.length} arrays`, candidates);
  const others = usable.filter((array) => array !== candidates[0]);
  if (others.length > 0) notices.push(`Read ${quoted(candidates[0].name)} and left out ${listChoices(others)}.`);
  return candidates[0];
}
