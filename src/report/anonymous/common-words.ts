/** Words of which labs make the names of their studies, scans and phantoms. They are in every report, and identify nobody. */
const COMMON_WORDS = new Set(
  `a about after all an and at before both by each first for from in into is last new next no not of old on only or
  other per second the third to two with without one three four five six seven eight nine ten twelve pair pairs
  single double triple left right top bottom upper lower front back centre center middle high low large small big
  wide narrow thin thick fast slow early late full half whole empty plain good bad raw final draft pilot copy
  repeat replicate test tests trial demo example default unknown none anonymous untitled unnamed data file image
  images scan scans series study experiment result results report reconstruction recon projection volume slice
  slices frame frames profile line lines run runs truth simulated simulation measured measurement mpi ct mr mri
  pet spect anatomy photo photograph picture scanner standard standards sample samples blank blanks calibration
  reference point source sources psf phantom phantoms vial vials tube tubes dot dots spot spots blob ring rod rods
  disc ladder tree dilution resolution sensitivity stenosis vessel vessels aneurysm flow bolus tracer tracers iron
  oxide particle particles nanoparticle nanoparticles spion spions spio ferumoxytol ferucarbotran vivotrax synomag
  perimag resovist water saline agar gel subject patient animal animals mouse mice rat rats rabbit pig human male
  female group groups cohort control controls treated untreated treatment sham vehicle baseline pre post dose
  injection injected uptake clearance retention biodistribution cell cells tracking stem labelled labeled graft
  tumour tumor liver spleen heart lung lungs kidney kidneys brain head neck chest abdomen body blood bladder gut
  stomach bone muscle skin lymph node nodes leg flank tail vein artery vivo vitro ex time course day days week
  weeks hour hours minute minutes month months ug µg μg mg mm nm min`.split(/\s+/),
);

export const isCommonWord = (word: string): boolean => COMMON_WORDS.has(word.toLowerCase());
