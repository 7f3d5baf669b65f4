// The same Handle and the same line reader as on the server, on the pure backend.
import '@anyevent/backend-pure/register';
import { currentBackend, Handle, line, wsConnect } from '@anyevent/core';

const MAX_SHOWN = 500;

const log = document.querySelector('#log') as HTMLElement;
const status = document.querySelector('#status') as HTMLElement;
const form = document.querySelector('form') as HTMLFormElement;
const controls = document.querySelector('fieldset') as HTMLFieldSetElement;
const input = document.querySelector('input') as HTMLInputElement;

function show(text: string): void {
  const following = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
  const item = document.createElement('p');
  item.textContent = text; // never innerHTML: what others type stays text
  item.classList.toggle('notice', text.startsWith('* '));
  log.append(item);
  if (log.childElementCount > MAX_SHOWN) log.firstElementChild?.remove();
  if (following) log.scrollTop = log.scrollHeight;
}

async function chat(): Promise<void> {
  const room = new Handle({ stream: await wsConnect(`ws://${location.hostname}:${document.body.dataset.port}/`) });
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    room.pushWrite(line(), input.value);
    form.reset();
  });
  status.textContent = `Connected, on the ${currentBackend().name} backend`;
  controls.disabled = false;
  input.focus();
  for await (const text of room.frames(line())) show(text);
  room.destroy();
}

try {
  await chat();
  status.textContent = 'Disconnected';
} catch (error) {
  status.textContent = `Disconnected: ${error instanceof Error ? error.message : error}`;
}
controls.disabled = true;
