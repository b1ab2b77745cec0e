import { Dialog } from 'radix-ui';
import type { ReactNode } from 'react';

interface Props {
  title: string;
  description: string;
  confirm: string;
  danger?: boolean;
  disabled?: boolean;
  onConfirm: () => void;
  onClose: () => void;
  children?: ReactNode;
}

export function Modal({
  title,
  description,
  confirm,
  danger,
  disabled,
  onConfirm,
  onClose,
  children,
}: Props): ReactNode {
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="modal-backdrop" />
        <Dialog.Content className="modal">
          <Dialog.Title>{title}</Dialog.Title>
          <Dialog.Description className="hint">{description}</Dialog.Description>
          <form
            className="stack"
            onSubmit={(event) => {
              event.preventDefault();
              onConfirm();
              onClose();
            }}
          >
            {children}
            <div className="row">
              <Dialog.Close className="button push">Cancel</Dialog.Close>
              <button className={danger ? 'button danger' : 'button primary'} disabled={disabled}>
                {confirm}
              </button>
            </div>
          </form>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
