// The one thing that pdf.js needs and Chromium before 119 lacks.
if (!('withResolvers' in Promise)) {
  const withResolvers = (): object => {
    const handles = {};
    const promise = new Promise((resolve, reject) => Object.assign(handles, { resolve, reject }));
    return { promise, ...handles };
  };
  Object.assign(Promise, { withResolvers });
}
