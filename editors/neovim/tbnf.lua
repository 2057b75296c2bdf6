-- tbnf in Neovim. Copy this file to ~/.config/nvim/lua/tbnf.lua, and put into init.lua:
--
--   require("tbnf").setup({ languages = { ["*.calc"] = "/path/to/calc.tbnf" } })
--
-- `languages` maps file patterns to grammars, and `command` is the path of `tbnf`. Both are optional.

local M = {}

local keys = {
  gd = vim.lsp.buf.definition,
  grr = vim.lsp.buf.references,
  grn = vim.lsp.buf.rename,
  gra = vim.lsp.buf.code_action,
  gO = vim.lsp.buf.document_symbol,
  K = vim.lsp.buf.hover,
  grf = vim.lsp.buf.format or vim.lsp.buf.formatting_sync,
}

local function on_attach(_, buffer)
  -- CTRL-X CTRL-O completes.
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  for key, action in pairs(keys) do
    vim.keymap.set("n", key, function() action() end, { buffer = buffer })
  end
end

local function serve(patterns, name, command)
  local config = { name = name, cmd = command, root_dir = vim.fn.getcwd(), on_attach = on_attach }
  local client
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    pattern = patterns,
    callback = function()
      client = client or (vim.lsp.start or vim.lsp.start_client)(config)
      vim.lsp.buf_attach_client(0, client)
    end,
  })
end

function M.setup(options)
  options = options or {}
  local command, grammars = options.command or "tbnf", { "*.tbnf", "*.grm", "*.lgr" }
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    pattern = grammars,
    command = [[setlocal filetype=tbnf commentstring=//\ %s]],
  })
  serve(grammars, "tbnf", { command, "lsp" })
  for pattern, grammar in pairs(options.languages or {}) do
    serve(pattern, "tbnf " .. pattern, { command, "lsp", "--grammar", vim.fn.fnamemodify(grammar, ":p") })
  end
end

return M
