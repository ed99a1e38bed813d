// Ways in which a scanner or a writer can store the same scan. Each takes a scan and gives another.
import { range } from './point-scan.ts';

export const edited = (scan, ...edits) => edits.reduce((each, edit) => edit(each), scan);
export const withFields = (fields) => (scan) => ({ ...scan, fields: { ...scan.fields, ...fields } });
export const eachRow = (change) => (scan) => ({
  ...scan,
  signal: scan.signal.map((periods, frame) =>
    periods.map((rows, period) => rows.map((row) => change(row, frame, period))),
  ),
});
export const scaled = (factor) => eachRow((row) => row.map((value) => value * factor));
export const mapField = (path, change) => (scan) => withFields({ [path]: scan.fields[path].map(change) })(scan);

export function randomFrom(seed) {
  let state = seed * 7919;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

const peakOf = ({ signal }) => signal.flat(3).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Uniform noise, up to a share of the peak. */
export const noisy = (share) => (scan) => {
  const random = randomFrom(1);
  const size = share * peakOf(scan);
  return eachRow((row) => row.map((value) => value + size * (2 * random() - 1)))(scan);
};

/** As NumPy's rfft. */
function spectrumOf(row) {
  return range((row.length >> 1) + 1).map((k) => ({
    r: row.reduce((sum, value, n) => sum + value * Math.cos((2 * Math.PI * k * n) / row.length), 0),
    i: row.reduce((sum, value, n) => sum - value * Math.sin((2 * Math.PI * k * n) / row.length), 0),
  }));
}

/** Multiplies harmonic k by `gainOf(k)`. */
export const filtered = (gainOf) =>
  eachRow((row) => {
    const spectrum = spectrumOf(row).slice(0, Math.ceil(row.length / 2));
    return row.map((_, n) =>
      spectrum.reduce((sum, { r, i }, k) => {
        const gain = gainOf(k);
        const angle = (2 * Math.PI * k * n) / row.length;
        const wave = (r * gain.r - i * gain.i) * Math.cos(angle) - (r * gain.i + i * gain.r) * Math.sin(angle);
        return sum + ((k === 0 ? 1 : 2) * wave) / row.length;
      }, 0),
    );
  });

export const lowPass = (corner) => (k) => ({
  r: 1 / (1 + (k / corner) ** 2),
  i: -(k / corner) / (1 + (k / corner) ** 2),
});
export const relaxed = (us) => (scan) => filtered(lowPass(1e6 / (2 * Math.PI * scan.model.frequencyHz * us)))(scan);

export const throughReceiver = (gainOf) => (scan) =>
  edited(
    scan,
    filtered(gainOf),
    withFields({ 'acquisition/receiver/transferFunction': [range((scan.model.samples >> 1) + 1).map(gainOf)] }),
  );

/** The same receiver, described from the magnetic moment on, as MPIFiles.jl does: its table has a factor iω. */
export const fromMoment = (gainOf) => (scan) => {
  const omega = (k) => 2 * Math.PI * k * scan.model.frequencyHz;
  return edited(
    scan,
    throughReceiver(gainOf),
    mapField('acquisition/receiver/transferFunction', (row) =>
      row.map(({ r, i }, k) => ({ r: -i * omega(k), i: r * omega(k) })),
    ),
  );
};

export const asSpectrum = (scan) =>
  edited(scan, eachRow(spectrumOf), withFields({ 'measurement/isFourierTransformed': 1 }));

export const selecting = (bins, firstIndex) => (scan) =>
  edited(
    scan,
    asSpectrum,
    eachRow((row) => bins.map((bin) => row[bin])),
    withFields({
      'measurement/isFrequencySelection': 1,
      'measurement/frequencySelection': bins.map((bin) => bin + firstIndex),
    }),
  );

export const asIntegers = (dtype, zeroLevel) => (scan) => {
  const factor = peakOf(scan) / 30_000;
  return edited(
    { ...scan, dtype },
    eachRow((row) => row.map((value) => Math.round(value / factor + zeroLevel))),
    withFields({ 'acquisition/receiver/dataConversionFactor': [[factor, -zeroLevel * factor]] }),
  );
};

/** One frame for each amount of tracer. Null makes a background frame, and then all frames carry a background. */
export const withFrames = (amounts) => (scan) => {
  const size = amounts.includes(null) ? peakOf(scan) : 0;
  const background = (period, n) => size * Math.sin(period + 0.37 * n * n);
  return edited(
    { ...scan, signal: amounts.map(() => scan.signal[0]) },
    eachRow((row, frame, period) => row.map((value, n) => value * (amounts[frame] ?? 0) + background(period, n))),
    withFields({ 'measurement/isBackgroundFrame': amounts.map((amount) => Number(amount === null)) }),
  );
};

export const framesLast = (scan) => {
  const signal = scan.signal[0].map((rows, period) =>
    rows.map((row, channel) => row.map((_, n) => scan.signal.map((frame) => frame[period][channel][n]))),
  );
  return withFields({ 'measurement/isFastFrameAxis': 1 })({ ...scan, signal });
};

/** The other channels get noise, up to a share of the peak. */
export const amongChannels = (count, index, share) => (scan) => {
  const noise = noisy(1)(scan).signal[0].map(([row], period) =>
    row.map((value, n) => share * (value - scan.signal[0][period][0][n])),
  );
  return {
    ...scan,
    signal: [scan.signal[0].map(([row], period) => range(count).map((i) => (i === index ? row : noise[period])))],
  };
};

export const oneDriveChannel = (scan) => {
  const only = (channels) => [channels[scan.model.driveAxis]];
  const [divider, waveform, strength, phase] = ['divider', 'waveform', 'strength', 'phase'].map(
    (name) => `acquisition/drivefield/${name}`,
  );
  return edited(
    scan,
    withFields({ [divider]: only(scan.fields[divider]), [waveform]: only(scan.fields[waveform]) }),
    mapField(strength, only),
    mapField(phase, only),
  );
};

export const periodsInCycle = (count) => (scan) =>
  edited(
    scan,
    eachRow((row) => range(count).flatMap(() => row)),
    withFields({
      'acquisition/drivefield/cycle': count / scan.model.frequencyHz,
      'acquisition/receiver/numSamplingPoints': count * scan.model.samples,
    }),
  );
