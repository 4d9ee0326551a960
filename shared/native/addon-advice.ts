/** Debian names a library's package after its file, with these exceptions. */
const irregularPackages: Readonly<Record<string, string>> = { 'libGLESv2.so.2': 'libgles2' };

/** Turns the dynamic loader's complaint about one of our addons into what the user should do. */
export function addonAdvice(complaint: string, root: string): string {
  const [, library, name, version] = /^((lib[\w+-]+)\.so\.(\d+)): cannot open/.exec(complaint) ?? [];
  if (!library) {
    const script = `${root}/scripts/compile.mjs`.replaceAll("'", "'\\''");
    return `its native code is not built for this system (${complaint}); run: node '${script}'`;
  }
  const debian = irregularPackages[library] ?? name.toLowerCase().replace(/\d$/, '$&-') + version;
  return `the system library ${library} is missing; on Debian and Ubuntu, run: sudo apt-get install ${debian}`;
}
