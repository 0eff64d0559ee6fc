export const bell = |u| exp(-u^2);
