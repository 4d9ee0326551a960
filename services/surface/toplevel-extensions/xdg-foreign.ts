// xdg-foreign. Version 1 differs from 2 only in names, and has no error codes, so the same objects serve both.
import { ZxdgExporterV1, ZxdgImporterV1 } from '#protocols/xdg-foreign-v1';
import {
  ZxdgExportedV2,
  ZxdgExporterV2,
  ZxdgExporterV2Error,
  ZxdgImportedV2,
  ZxdgImportedV2Error,
  ZxdgImporterV2,
} from '#protocols/xdg-foreign-v2';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId, Resource } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { toplevelOf, type Toplevel } from '../shell/toplevel';

const byToken = new Map<string, Exported>();
const handleCounts = new WeakMap<Toplevel, number>();

function requireToplevel(surface: Surface, asker: Resource, code: number): Toplevel {
  const toplevel = toplevelOf(surface);
  if (!toplevel) throw new ProtocolError(asker, code, `wl_surface@${surface.wireId} is no toplevel`);
  return toplevel;
}

class Exported extends ZxdgExportedV2 {
  readonly imports = new Set<Imported>();
  private readonly token = crypto.randomUUID();
  private readonly stopWatching: () => void;

  constructor(
    id: NewId,
    readonly toplevel: Toplevel,
  ) {
    super(id);
    byToken.set(this.token, this);
    this.stopWatching = toplevel.destroyed.listen(() => this.cleanUp());
    this.sendHandle(this.token);
    handleCounts.set(toplevel, (handleCounts.get(toplevel) ?? 0) + 1);
    toplevel.describe({ exportedAt: Date.now() });
  }

  protected override cleanUp(): void {
    if (!byToken.delete(this.token)) return;
    const left = (handleCounts.get(this.toplevel) ?? 1) - 1;
    handleCounts.set(this.toplevel, left);
    if (left === 0) this.toplevel.describe({ exportedAt: 0 });
    this.stopWatching();
    for (const imported of this.imports) imported.revoke();
  }
}

class Imported extends ZxdgImportedV2 {
  private readonly children = new Set<Toplevel>();

  constructor(
    id: NewId,
    private exported: Exported | undefined,
  ) {
    super(id);
    if (exported) exported.imports.add(this);
    else this.sendDestroyed();
  }

  setParentOf(surface: Surface): void {
    const child = requireToplevel(surface, this, ZxdgImportedV2Error.invalidSurface);
    const parent = this.exported?.toplevel;
    // Two clients can make a loop without either being at fault.
    if (!parent || parent.descendsFrom(child)) return;
    child.setParent(parent);
    this.children.add(child);
  }

  revoke(): void {
    this.cleanUp();
    this.sendDestroyed();
  }

  protected override cleanUp(): void {
    for (const child of this.children) if (child.parent === this.exported?.toplevel) child.setParent(null);
    this.children.clear();
    this.exported?.imports.delete(this);
    this.exported = undefined;
  }
}

class Exporter extends ZxdgExporterV2 {
  exportToplevel(id: NewId, surface: Surface): ZxdgExportedV2 {
    return new Exported(id, requireToplevel(surface, this, ZxdgExporterV2Error.invalidSurface));
  }
}

class Importer extends ZxdgImporterV2 {
  importToplevel(id: NewId, token: string): ZxdgImportedV2 {
    return new Imported(id, byToken.get(token));
  }
}

class ExporterV1 extends ZxdgExporterV1 {
  export(id: NewId, surface: Surface): ZxdgExportedV2 {
    return new Exported(id, requireToplevel(surface, this, ZxdgExporterV2Error.invalidSurface));
  }
}

class ImporterV1 extends ZxdgImporterV1 {
  import(id: NewId, token: string): ZxdgImportedV2 {
    return new Imported(id, byToken.get(token));
  }
}

export function offerXdgForeign({ host }: Context): void {
  host.offer(Exporter, (id) => new Exporter(id));
  host.offer(Importer, (id) => new Importer(id));
  host.offer(ExporterV1, (id) => new ExporterV1(id));
  host.offer(ImporterV1, (id) => new ImporterV1(id));
}
