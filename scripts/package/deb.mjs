// The .deb: the program in /usr/lib/12to11, run by the system's Node.
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../project.mjs';
import {
  copyProgram,
  copyShared,
  gzip,
  licences,
  manifest,
  nativeFiles,
  normalizeModes,
  output,
  read,
  write,
} from './contents.mjs';

const home = 'usr/lib/12to11';
const maintainer = process.env.DEBEMAIL
  ? `${process.env.DEBFULLNAME ?? 'The 12to11 contributors'} <${process.env.DEBEMAIL}>`
  : 'The 12to11 contributors <maintainers@12to11.invalid>';

/** Compiled code fits one Node only, so it is made here, and again whenever Node changes. All works without it. */
const maintainerScripts = {
  postinst: `case $1 in configure | triggered | abort-*)
  /${home}/runtime/node /${home}/scripts/cache-code.mjs || echo '12to11 will start a little more slowly' >&2
esac`,
  prerm: `rm -f /${home}/dist/*.cache /${home}/dist/*.cache.new`,
};

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

/** The packages, with their least versions, that have the symbols which the native code uses. */
function libraries(stage, tree) {
  // dpkg-shlibdeps insists on a source package around it.
  write(join(stage, 'debian/control'), 'Source: 12to11\n');
  const files = nativeFiles().map((path) => join(tree, home, path));
  const isOptional = (path) => path.endsWith('/egl.node');
  const required = files.filter((path) => !isOptional(path));
  const args = ['-O', '--warnings=0', ...required, '-dRecommends', ...files.filter(isOptional)];
  const fields = output('dpkg-shlibdeps', args, { cwd: stage });
  return (field) => new RegExp(`^shlibs:${field}=(.*)`, 'm').exec(fields)[1];
}

function control(stage, tree, architecture) {
  const librariesOf = libraries(stage, tree);
  return `Package: 12to11
Version: ${manifest.version}
Architecture: ${architecture}
Maintainer: ${maintainer}
Installed-Size: ${parseInt(output('du', ['-sk', '--apparent-size', join(tree, 'usr')]))}
Depends: nodejs (>= ${parseInt(manifest.engines.node.slice(2))}), ${librariesOf('Depends')}
Recommends: ${librariesOf('Recommends')}, libgles2, libgbm1, libglib2.0-bin, gsettings-desktop-schemas
Section: x11
Priority: optional
Description: run Wayland programs as ordinary windows on an X11 desktop
 12to11 is a Wayland compositor with no screen of its own. Each Wayland window
 becomes an X window, and the keyboard layout, clipboard, drag and drop and
 input method are X's. Programs can outlive the X server.
`;
}

function changelog() {
  const date = new Date().toUTCString().replace('GMT', '+0000');
  return `12to11 (${manifest.version}) unstable; urgency=medium\n\n  * CHANGELOG.md lists the changes.\n\n -- ${maintainer}  ${date}\n`;
}

export function makeDeb(stage, release) {
  const architecture = output('dpkg', ['--print-architecture']);
  const tree = join(stage, 'debian/12to11');
  const at = (path) => join(tree, path);
  copyProgram(at(home));
  link('../lib/12to11/bin/12to11', at('usr/bin/12to11'));
  // An older Node from a version manager may come first in PATH.
  link('../../../bin/node', at(`${home}/runtime/node`));
  copyShared(at('usr/share'), { zsh: 'zsh/vendor-completions', fish: 'fish/vendor_completions.d' });
  write(at('usr/share/doc/12to11/copyright'), licences({ commonLicences: ['Apache-2.0'] }));
  write(at('usr/share/doc/12to11/changelog.gz'), gzip(changelog()));
  for (const unit of readdirSync(join(root, 'systemd')))
    write(at(`usr/lib/systemd/user/${unit}`), read(`systemd/${unit}`).replace(/^ExecStart=/m, '$&/usr/bin/'));
  output('chmod', ['a-x', ...nativeFiles().filter((path) => path.endsWith('.node'))], { cwd: at(home) });
  normalizeModes(tree);

  write(at('DEBIAN/triggers'), 'interest-noawait /usr/bin/node\n');
  write(at('DEBIAN/control'), control(stage, tree, architecture));
  write(
    at('DEBIAN/md5sums'),
    `${output('find', ['usr', '-type', 'f', '-exec', 'md5sum', '{}', '+'], { cwd: tree })}\n`,
  );
  for (const [name, body] of Object.entries(maintainerScripts))
    write(at(`DEBIAN/${name}`), `#!/bin/sh\nset -e\n${body}\n`, 0o755);

  const file = join(release, `12to11_${manifest.version}_${architecture}.deb`);
  output('dpkg-deb', ['--root-owner-group', '-Zxz', '--build', tree, file]);
  return file;
}
