-- Neovim uses both servers, in a folder that check_editor.py has filled.

local function wait(what, condition)
  assert(vim.wait(60000, condition, 10), "no " .. what)
end

local function open(file)
  vim.cmd("edit " .. file)
  wait("server for " .. file, function() return vim.bo.omnifunc:find("lsp") end)
  return select(2, next(vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0))).id
end

local function first_message()
  wait("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  return vim.diagnostic.get(0)[1].message
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

local function ask(client, method, line, column, more)
  local at = { line = line, character = column }
  local parameters = { textDocument = vim.lsp.util.make_text_document_params(), position = at, range = { start = at, ["end"] = at } }
  local answer = vim.lsp.buf_request_sync(0, "textDocument/" .. method, vim.tbl_extend("force", parameters, more or {}), 60000)
  return assert(answer[client].result, "no " .. method)
end

local function labels(items)
  return vim.tbl_map(function(item) return item.label end, items)
end

local function main()
  vim.o.hidden = true
  local languages = { ["*.txt"] = "main.tbnf", ["*.lua"] = vim.env.ROOT .. "/examples/lua/lua.tbnf" }
  dofile(vim.env.ROOT .. "/editors/neovim/tbnf.lua").setup({ command = vim.env.TBNF, languages = languages })
  local client = open("main.tbnf")
  assert(first_message():find("need precedence") and vim.bo.filetype == "tbnf")
  -- An emoji stands before this name.
  local encoding = vim.lsp.get_client_by_id(client).offset_encoding
  local atom = encoding == "utf-8" and 38 or 36
  assert(ask(client, "definition", 2, atom)[1].uri:find("atom.tbnf$"))
  assert(vim.tbl_contains(labels(ask(client, "completion", 2, atom)), "Atom"))
  local fix = ask(client, "codeAction", 2, 7, { context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(ask(client, "rename", 2, atom, { newName = "Operand" }), encoding)
  vim.lsp.util.apply_workspace_edit(fix.edit, encoding)
  vim.cmd("wall")
  wait("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)

  client = open("input.txt")
  assert(first_message():find("found `%+`"))
  assert(vim.deep_equal(labels(ask(client, "completion", 0, 10)), { "zero" }))

  client = open("count.lua")
  assert(vim.tbl_contains(labels(ask(client, "completion", 1, 31)), "step"))
  vim.api.nvim_win_set_cursor(0, { 2, 31 })
  vim.cmd("normal gd")
  wait("jump to the definition", function() return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 1, 6 }) end)
  vim.lsp.buf.rename("total")
  wait("rename", function() return text():find("return total") end)
  vim.cmd("normal grf")
  local formatted = "local total = 0\nlocal function add(step)\n  return total + step\nend"
  wait("formatting", function() return text() == formatted end)
end

local succeeded, why = pcall(main)
io.stderr:write(why or "")
vim.cmd(succeeded and "qall!" or "cquit")
