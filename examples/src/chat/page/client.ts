// The page uses the same MessageSocket as the server, on the pure backend.
import '@anyevent/backend-pure/register';
import { webSocket } from '@anyevent/core';

const MAX_SHOWN = 500;

const log = document.querySelector('#log') as HTMLElement;
const status = document.querySelector('#status') as HTMLElement;
const [joinForm, messageForm] = [...document.forms] as [HTMLFormElement, HTMLFormElement];
const [nameInput, messageInput] = [...document.querySelectorAll('input')] as [HTMLInputElement, HTMLInputElement];

/** Appends a message as text, never through innerHTML, because other users wrote it. */
function show({ from, text }: { from?: string; text: string }): void {
  const following = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
  const item = log.appendChild(document.createElement('p'));
  if (from) item.append(Object.assign(document.createElement('strong'), { textContent: from }), ' ');
  else item.className = 'notice';
  item.append(text);
  if (log.childElementCount > MAX_SHOWN) log.firstElementChild?.remove();
  if (following) log.scrollTop = log.scrollHeight;
}

/** Runs one chat session, and returns the reason for its end. */
async function chat(name: string): Promise<string> {
  using room = await webSocket(`ws://${location.host}/room?${new URLSearchParams({ name })}`);
  messageForm.onsubmit = (event): void => {
    event.preventDefault();
    room.send(messageInput.value);
    messageForm.reset();
  };
  status.textContent = `Connected as ${name}`;
  messageForm.hidden = false;
  messageInput.focus();
  for await (const message of room) show(JSON.parse(message as string));
  return (await room.closed).reason;
}

joinForm.onsubmit = async (event): Promise<void> => {
  event.preventDefault();
  joinForm.hidden = true;
  status.textContent = 'Connecting…';
  const reason = await chat(nameInput.value).catch((error: Error) => error.message);
  status.textContent = `Disconnected. ${reason}`;
  messageForm.hidden = true;
  joinForm.hidden = false;
};
