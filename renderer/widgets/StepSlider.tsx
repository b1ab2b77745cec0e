import { Slider } from 'radix-ui';
import type { ReactNode } from 'react';

interface Props<Value> {
  label: string;
  /** Rising, and `off` comes last. */
  steps: readonly Value[];
  value: Value;
  valueText: string;
  onChange: (value: Value) => void;
  disabled?: boolean;
}

/** A slider over round values. One that was typed, and falls between them, shows at the next step up. */
export function StepSlider<Value extends number | 'off'>({
  label,
  steps,
  value,
  valueText,
  onChange,
  disabled,
}: Props<Value>): ReactNode {
  const size = (step: Value): number => (step === 'off' ? Infinity : Number(step));
  const next = steps.findIndex((step) => size(step) >= size(value));
  return (
    <Slider.Root
      className="slider"
      max={steps.length - 1}
      value={[next < 0 ? steps.length - 1 : next]}
      disabled={disabled}
      onValueChange={([index]) => onChange(steps[index])}
    >
      <Slider.Track className="slider-track">
        <Slider.Range className="slider-range" />
      </Slider.Track>
      <Slider.Thumb className="slider-thumb" aria-label={label} aria-valuetext={valueText} />
    </Slider.Root>
  );
}
