import { useBackend } from '@anyevent/core/backend';
import { pureBackend } from './index.js';

useBackend(pureBackend());
