import { HOSTS, lacksHost, whatIsMissing } from './hosts.ts';

export function setup() {
  for (const host of HOSTS.filter(lacksHost)) {
    console.warn(`The UI tests in ${host} are skipped: ${whatIsMissing(host)}`);
  }
}
