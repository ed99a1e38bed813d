// Playwright reaches Electron through `process.getBuiltinModule`, which a runtime before Node 20.16 lacks.
process.getBuiltinModule ??= require;
// The app would take this file's path for a scan to open.
process.argv.splice(process.argv.indexOf('-r'), 2);
