/** The details with which a DICOM file is written under this name and this ID. */
export const patient = (name, id, more = {}) => ({
  subject: name,
  source: { dicom: { elements: { PatientName: name, PatientID: id }, instances: [] } },
  ...more,
});
