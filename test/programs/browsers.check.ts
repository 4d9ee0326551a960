// `npm run test:browsers`. Not in `npm test`, because Ubuntu has browsers only as snaps.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { temporaryDirectory, useDesktop } from '#test/harness/index';
import { openMenuAndResize, scenarioDesktops } from './menu-scenario';

const page = pathToFileURL(join(__dirname, 'menu-page.html')).href;

/** No first-run pages, and nothing that reaches for the network. */
const firefoxPreferences = {
  'browser.aboutwelcome.enabled': false,
  'browser.preonboarding.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.policy.dataSubmissionEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disabled': true,
};

const browsers = {
  firefox: (profile: string) => {
    const lines = Object.entries(firefoxPreferences).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
    );
    writeFileSync(join(profile, 'user.js'), lines.join(''));
    return [
      'firefox-esr',
      '--no-remote',
      '--offline',
      '--profile',
      profile,
      '--width',
      '900',
      '--height',
      '600',
      page,
    ];
  },
  chromium: (profile: string) => [
    'chromium',
    '--ozone-platform=wayland',
    `--user-data-dir=${profile}`,
    '--window-size=900,600',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    ...[
      'disable-gpu',
      'disable-quic',
      'no-first-run',
      'disable-background-networking',
      'disable-component-update',
      'disable-sync',
    ].map((flag) => `--${flag}`),
    ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
    page,
  ],
};

describe.each(scenarioDesktops)('under %s', (name, options) => {
  const desktop = useDesktop({ width: 1280, height: 800, ...options });

  test.each(Object.keys(browsers))(
    '%s opens a window and a menu, takes a click in it, and resizes',
    async (browser) => {
      const program = desktop.runWayland(browsers[browser](temporaryDirectory()), {
        env: { MOZ_ENABLE_WAYLAND: '1' },
      });
      await openMenuAndResize(desktop, `${browser}-${name}`, name === 'i3', true);
      expect(program.running).toBe(true);
    },
  );
});
