import { testSignaturesAgainst } from './xml.fixture';

const unknown = testSignaturesAgainst('');

test("the system's XML covers the core protocols, and the others are named", () => {
  process.stderr.write(
    `Not in this system's XML, and left to \`npm run test:current\`: ${unknown.join(', ')}\n`,
  );
  for (const name of ['wl_surface', 'xdg_toplevel', 'org_kde_kwin_server_decoration'])
    expect(unknown).not.toContain(name);
});
