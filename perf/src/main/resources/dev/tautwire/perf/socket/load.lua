-- wrk script. Arguments: a request, and how many copies of it to send at once.
local batch

function init(args)
  batch = string.rep(args[1], tonumber(args[2]))
end

function request()
  return batch
end

function done(summary)
  local errors = summary.errors
  local failures = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format("result %d %d", summary.requests, failures))
end
