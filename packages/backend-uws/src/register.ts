import { useBackend } from '@anyevent/core/backend';
import { uwsBackend } from './index.js';

useBackend(uwsBackend());
