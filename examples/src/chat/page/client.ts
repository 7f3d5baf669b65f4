// The same MessageSocket as on the server, on the pure backend.
import '@anyevent/backend-pure/register';
import { webSocket } from '@anyevent/core';

const MAX_SHOWN = 500;

const log = document.querySelector('#log') as HTMLElement;
const status = document.querySelector('#status') as HTMLElement;
const [door, composer] = [...document.forms] as [HTMLFormElement, HTMLFormElement];
const [nameInput, messageInput] = [...document.querySelectorAll('input')] as [HTMLInputElement, HTMLInputElement];

/** Never by innerHTML: what others type stays text. */
function show({ from, text }: { from?: string; text: string }): void {
  const following = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
  const item = log.appendChild(document.createElement('p'));
  if (from) item.append(Object.assign(document.createElement('strong'), { textContent: from }), ' ');
  else item.className = 'notice';
  item.append(text);
  if (log.childElementCount > MAX_SHOWN) log.firstElementChild?.remove();
  if (following) log.scrollTop = log.scrollHeight;
}

/** Gives the reason for which it ended. */
async function chat(name: string): Promise<string> {
  using room = await webSocket(`ws://${location.host}/room?${new URLSearchParams({ name })}`);
  composer.onsubmit = (event): void => {
    event.preventDefault();
    room.send(messageInput.value);
    composer.reset();
  };
  status.textContent = `Connected as ${name}`;
  composer.hidden = false;
  messageInput.focus();
  for await (const message of room) show(JSON.parse(message as string));
  return (await room.closed).reason;
}

door.onsubmit = async (event): Promise<void> => {
  event.preventDefault();
  door.hidden = true;
  status.textContent = 'Connecting…';
  const reason = await chat(nameInput.value).catch((error: Error) => error.message);
  status.textContent = `Disconnected. ${reason}`;
  composer.hidden = true;
  door.hidden = false;
};
