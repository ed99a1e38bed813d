import type { MethodId } from '../study/outcome.ts';
import { auto } from './auto/auto.ts';
import { lucyRichardson } from './lucy-richardson.ts';
import type { Method } from './method.ts';
import { pocs } from './pocs/pocs.ts';
import { wiener } from './wiener.ts';

/** Feeds the command line, the API, the forms and the report. A new method is one file and one row. */
export const METHODS = {
  wiener,
  'lucy-richardson': lucyRichardson,
  pocs,
  auto,
} as unknown as Readonly<Record<MethodId, Method>>;
