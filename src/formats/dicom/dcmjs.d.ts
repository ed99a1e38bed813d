declare module 'dcmjs' {
  type Elements = Record<string, { vr: string; Value: unknown[]; _rawValue?: unknown }>;

  interface DicomDict {
    dict: Elements;
    write(): ArrayBuffer;
  }

  const dcmjs: {
    log: { setLevel(level: 'silent', persist: boolean): void };
    data: {
      DicomDict: new (meta: Elements) => DicomDict;
      DicomMessage: {
        readFile(file: ArrayBuffer, options: { allowMissingHeader: boolean; ignoreErrors: boolean }): DicomDict;
      };
      DicomMetaDictionary: { denaturalizeDataset(dataset: object): Elements };
    };
  };
  export default dcmjs;
}
