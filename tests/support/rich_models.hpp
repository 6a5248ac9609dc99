#pragma once

// Models that between them use every feature of the kernels. They are stable, so that rounding
// differences between backends stay small.

namespace shoal::testing {

inline constexpr const char* kEveryFeature = R"toml(
  parameters = { r = 0.8, level = 0.6 }
  populations = { x = 1, n = 4 }
  variables = { z = 0.5 }
  observe = { total = "integral(x + u)", mean_z = "average(z)", low = "lowest(x)", high = "highest(z)", widest = "highest(x*n)" }
  run = { t_end = 2, dt = 0.07, save_every = 0.5, paths = 5000 }
  [noise]
  A = { kind = "wiener" }
  u = { kind = "ou", tau = 0.3, variance = 0.2 }
  s = { kind = "trichotomous", tau = 0.1, q = 0.3, amplitude = 0.5 }
  [equations]
  dx = "x*(r*(1 + 0.3*sin(3*t)) - x + u + s)*dt + 0.3*x*dA"
  dn = "(3 - n*x)*dt + 0.2*sqrt(n)*dA"
  dz = "(x - z)*dt + 0.4*dA"
  [[impulse]]
  every = 0.4
  counter = "k"
  set = { x = "x*(1 - 0.1/k)", n = "n + z" }
  [extinction]
  scarce = { when = "x <= level", absorb = ["x"] }
  outside = "abs(z - 0.5) > 0.7 + 0.1*t"
  together = "x < 0.8 and n > 4")toml";

inline constexpr const char* kCutSteps = R"toml(
  populations = { x = 1 }
  variables = { z = 0 }
  observe = { low = "lowest(x)", area = "integral(z*s)" }
  extinction = { scarce = "x < 0.5 + 0.1*t" }
  run = { t_end = 2, dt = 0.2, save_every = 1, paths = 3000 }
  [noise]
  A = { kind = "wiener" }
  B = { kind = "wiener" }
  s = { kind = "dichotomous", tau = 0.3, amplitude = 0.5 }
  c = { kind = "trichotomous", tau = 0.5, q = 0.2, amplitude = 1 }
  u = { kind = "ou", tau = 1, variance = 0.1 }
  [equations]
  dx = "x*(exp(s) - x)*dt + (0.3 + 0.1*c)*x*dA"
  dz = "(u^2 - z)*dt + dA - 0.5*dB")toml";

inline constexpr const char* kTriggers = R"toml(
  populations = { x = "lognormal(0, 0.2)", n = "poisson(20)" }
  variables = { z = 0, seen = 0 }
  correlation = [{ between = ["A", "B"], rho = 0.3 }, { between = ["u", "v"], rho = -0.6 }]
  observe = { high = "highest(x)", area = "integral(z)" }
  extinction = { scarce = "x < 0.4", few = { when = "n < 8", absorb = ["n"] } }
  run = { t_end = 2, dt = 0.25, save_every = 1, paths = 300 }
  [noise]
  A = { kind = "wiener" }
  B = { kind = "wiener" }
  u = { kind = "ou", tau = 1, variance = 0.1 }
  v = { kind = "ou", tau = 2, variance = 0.1 }
  m = { kind = "markov", values = [0.5, 1, 2], rates = [[0, 1, 1], [2, 0, 0], [1, 3, 0]] }
  [equations]
  dx = "x*(m - x + u)*dt + 0.3*x*dA"
  dz = "(v - z)*dt + 0.3*cos(z)*dB + 0.1*x*dA"
  [[impulse]]
  when = "x > 1.3"
  set = { x = "x*beta(6, 3)", seen = "t" }
  [[impulse]]
  rate = "m*x"
  counter = "k"
  set = { n = "binomial(n, 0.7) + k", z = "z + uniform(-0.1, 0.2)" }
  [[impulse]]
  when = "z + x/10 > 0.3 + t/10"
  set.z = "z - exponential(0.1) - 0.1"
  [[impulse]]
  every = 0.7
  set.n = "poisson(n)")toml";

inline constexpr const char* kEdges = R"toml(
  populations = { n = 0.5, m = 0.1, stock = 0.5, landed = 0, x = 1, w = 0.2 }
  variables = { z = 0.5 }
  bounds = { x.max = 1.3, z = { min = 0, max = 1, at_bound = "absorb" } }
  define = { quota = "if(stock > 0 and mod(t, 1) < 0.7, 2, 0)" }
  observe = { caught = "integral(quota)", low = "lowest(x)", high = "highest(x)" }
  extinction = { none = "n <= 0", few = "x + w < 0.9 + t/10", late = "t > 0.9 and x < 0.8" }
  run = { t_end = 2, dt = 0.2, save_every = 1, paths = 500 }
  [noise]
  A = { kind = "wiener" }
  B = { kind = "wiener" }
  u = { kind = "ou", tau = 0.01, variance = 2 }
  [equations]
  dn = "(0.2 - n)*dt - 0.6*sqrt(n)*dA"
  dm = "n*dt + 0.6*sqrt(n)*dA"
  dstock = "(x - quota)*dt"
  dlanded = "quota*dt"
  dx = "x*(1 - x + u)*dt + 0.3*x*dB"
  dw = "-w*dt + 0.3*dB"
  dz = "0.4*dA")toml";

inline constexpr const char* kEveryFunction = R"toml(
  parameters = { p = 3, h = 0.7 }
  variables = { w = 0.1, a = 0, b = 0, c = 0 }
  noise = { B = { kind = "wiener" } }
  run = { t_end = 1, dt = 0.25, save_every = 1, paths = 300 }
  [define]
  smooth = "sin(w) + cos(w) + tan(w/3) + asin(w/4) + acos(w/5) + atan(w) + sinh(w) + cosh(w) + tanh(w) + erf(w)"
  powers = "exp(w) + expm1(w) + log1p(w^2) + log10(4 + w) + log2(5 + w) + w^p + abs(w)^h + 2^w + (3 + w)^-2 + sqrt(4 + w)"
  pieces = "min(w, 0.1, -w) + max(w, 0) + if(w > 0 or not w > -0.1, w, 2*w) + mod(w + 4, 10) + floor(w/9 + 0.5) + ceil(w/9 + 0.5) + round(w/9) + sign(w + 4)"
  [equations]
  dw = "0.3*dB"
  da = "smooth*dt"
  db = "powers*dt"
  dc = "pieces*dt"
  [observe]
  saved = "smooth + powers + pieces + mod(t, 0.3) + min(t, p)^h + (t > 0.5 and p == 3)")toml";

}  // namespace shoal::testing
