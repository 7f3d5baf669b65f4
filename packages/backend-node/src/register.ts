import { useBackend } from '@anyevent/core/backend';
import { nodeBackend } from './index.js';

useBackend(nodeBackend());
