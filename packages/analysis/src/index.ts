export { type FrequencyGrid, frequenciesOf, nonuniformTransform } from "./fourier/nonuniform.ts";
export { fourierTransform, type Interleaved } from "./fourier/transform.ts";
export { highestFrequency } from "./spectrum/frequency-range.ts";
export { type PeakOptions, periodogramPeaks } from "./spectrum/peaks.ts";
