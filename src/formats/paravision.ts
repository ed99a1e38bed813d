import { InputError } from '../core/errors.ts';
import { baseName } from './io/source.ts';

/** ParaVision gives these names to the images of a reconstruction, and to the parameters of one and of its experiment. */
export function isParaVisionFile(name: string): boolean {
  return /^(2dseq|visu_pars|acqp)$/.test(baseName(name));
}

export function paraVisionRefusal(): InputError {
  return new InputError(
    'it is in Bruker ParaVision’s own format, which is not read. Export it from ParaVision as DICOM, or convert it to MDF with MPIFiles.jl.',
  );
}
