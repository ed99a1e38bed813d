import type { ForgeConfig } from '@electron-forge/shared-types';

type Signing = Pick<NonNullable<ForgeConfig['packagerConfig']>, 'osxSign' | 'osxNotarize'>;

/** V8 compiles code as it runs. The signer's own list would also ask for the camera, the microphone, location and photos. */
const entitlements = ['com.apple.security.cs.allow-jit'];

/**
 * Apple Silicon starts no app whose signature is broken, and packaging breaks Electron's. So the finished app is always
 * signed: ad hoc, or with the Developer ID that the environment names.
 */
export function macSigning(env: NodeJS.ProcessEnv): Signing {
  const { APPLE_SIGNING_IDENTITY: identity, APPLE_ID, APPLE_APP_PASSWORD, APPLE_TEAM_ID } = env;
  const notarizes = APPLE_ID || APPLE_APP_PASSWORD || APPLE_TEAM_ID;
  if (notarizes && !(identity && APPLE_ID && APPLE_APP_PASSWORD && APPLE_TEAM_ID)) {
    throw new Error(
      'Notarising needs APPLE_SIGNING_IDENTITY, APPLE_ID, APPLE_APP_PASSWORD and APPLE_TEAM_ID. Set all four.',
    );
  }
  // Packager would otherwise go on after a failure to sign, and leave an app that cannot start.
  const strict = { continueOnError: false };
  if (!identity) {
    // The hardened runtime loads only libraries of the app's own team, and an ad hoc signature has no team.
    const optionsForFile = (): object => ({ entitlements, hardenedRuntime: false });
    return { osxSign: { ...strict, identity: '-', identityValidation: false, optionsForFile } };
  }
  return {
    osxSign: { ...strict, identity, optionsForFile: () => ({ entitlements }) },
    osxNotarize:
      APPLE_ID && APPLE_APP_PASSWORD && APPLE_TEAM_ID
        ? { appleId: APPLE_ID, appleIdPassword: APPLE_APP_PASSWORD, teamId: APPLE_TEAM_ID }
        : undefined,
  };
}
