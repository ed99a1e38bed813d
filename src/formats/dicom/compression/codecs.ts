import { type Numbers, readNumbers, toArrayBuffer } from '../../io/bytes.ts';
import { damaged } from '../../io/messages.ts';

interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getFrameInfo(): { width: number; height: number; componentCount: number; bitsPerSample: number; isSigned?: boolean };
  getDecodedBuffer(): Uint8Array;
  delete(): void;
}

const CODECS = {
  jpeg: { decoder: 'JPEGDecoder', load: () => import('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs') },
  'jpeg-ls': { decoder: 'JpegLSDecoder', load: () => import('@cornerstonejs/codec-charls/decodewasmjs') },
  'jpeg-2000': { decoder: 'J2KDecoder', load: () => import('@cornerstonejs/codec-openjpeg/decodewasmjs') },
};

export type CodecName = keyof typeof CODECS;

interface Instance {
  readonly Decoder: new () => Decoder;
  /** OpenJPEG reports a failure only by printing it. */
  readonly printed: string[];
}

const instances = new Map<CodecName, Promise<Instance>>();

async function instantiate(name: CodecName): Promise<Instance> {
  const printed: string[] = [];
  const print = (line: string): number => printed.push(line);
  const { default: create } = await CODECS[name].load();
  const classes = (await create({ print, printErr: print })) as Record<string, Instance['Decoder']>;
  return { Decoder: classes[CODECS[name].decoder], printed };
}

function decodeWith({ Decoder, printed }: Instance, stream: Uint8Array): Numbers {
  printed.length = 0;
  const decoder = new Decoder();
  decoder.getEncodedBuffer(stream.length).set(stream);
  decoder.decode();
  if (printed.some((line) => line.includes('ERROR'))) throw new Error(printed.join(' '));
  const { width, height, componentCount, bitsPerSample, isSigned } = decoder.getFrameInfo();
  if (bitsPerSample > 16) throw new RangeError('The codecs hold at most 16 bits.');
  const bytes = new Uint8Array(toArrayBuffer(decoder.getDecodedBuffer()));
  decoder.delete();
  return readNumbers(bytes, `${isSigned ? '' : 'u'}int${bitsPerSample > 8 ? 16 : 8}`, width * height * componentCount);
}

/** Decodes one large codestream with a module of its own, since a module that is kept never gives its memory back. */
export async function decodeOnce(name: CodecName, stream: Uint8Array): Promise<Numbers> {
  return decodeWith(await instantiate(name), stream);
}

/** A function that decodes one codestream with one of Cornerstone's WebAssembly codecs. */
export async function loadCodec(name: CodecName): Promise<(stream: Uint8Array) => Numbers> {
  const loading = instances.get(name) ?? instantiate(name);
  instances.set(name, loading);
  const instance = await loading;
  return (stream) => {
    try {
      return decodeWith(instance, stream);
    } catch {
      // A failure may leave the module's memory in any state, so the next file gets a new one.
      instances.delete(name);
      throw damaged('its compressed pixel data cannot be decoded');
    }
  };
}
