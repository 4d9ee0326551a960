import { attach, type Desktop } from '#test/harness/index';
import { connectDataClient, type Forms } from './data-client';

export const [none, copy, move, ask] = [0, 1, 2, 4];

/** A client with a data device and a window of 200 by 150 at `left`, 100. */
export async function openDragClient(desktop: Desktop, left: number, version?: number) {
  const data = await connectDataClient(desktop, 'wl_data_device_manager', version);
  const { client, device } = data;
  const pointer = client.global('wl_seat').get_pointer();
  const window = await desktop.openToplevel(client);
  await desktop.x.move(window.id, left, 100);

  return {
    ...data,
    window,
    /** Presses the button in the window, unless the test has a `serial`, and starts a drag. */
    async startDrag(forms: Forms | null, { actions = copy, iconColour = 0, serial = 0 } = {}) {
      if (!serial) {
        await desktop.input.moveTo(20, 20, window.id);
        // The grab of a drag that has just ended would swallow the press.
        await client.until(() => pointer.all('enter').length > pointer.all('leave').length);
        await desktop.input.press();
        ({ serial } = await pointer.next('button', ({ state }) => state === 1));
      }
      const source = forms && data.makeSource(forms);
      if (device.version >= 3) source?.set_actions(actions);
      const icon = iconColour ? client.global('wl_compositor').create_surface() : null;
      device.start_drag(source, window.surface, icon, serial);
      if (icon) attach(icon, { width: 30, height: 30, paint: iconColour });
      icon?.commit();
      await client.roundtrip();
      return source;
    },
    /** Waits for a drag to enter, and answers it. Resolves with the event, whose `id` is the offer. */
    async welcome(mimeType: string | null, actions = copy, preferred = copy) {
      const enter = await device.next('enter');
      if (device.version >= 3) enter.id.set_actions(actions, preferred);
      enter.id.accept(enter.serial, mimeType);
      await client.roundtrip();
      return enter;
    },
  };
}
