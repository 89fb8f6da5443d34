-- What a user does in Neovim, on the files of tests/suite/editor/neovim.rs.

local PATIENCE_MS = 100000

local function wait_for(what, holds)
  assert(vim.wait(PATIENCE_MS, holds, 10), "waited in vain for " .. what)
end

local function assert_same(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. " is not " .. vim.inspect(wanted))
end

local function keys(typed)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(typed, true, false, true), "xt", false)
end

local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "c") > 0, "the buffer has no " .. text)
end

-- The text that each diagnostic marks, and its message without the hint.
local function wait_for_diagnostics(buffer, wanted)
  local function brief(found)
    local marked = vim.api.nvim_buf_get_lines(buffer, found.lnum, found.lnum + 1, false)[1] or ""
    return marked:sub(found.col + 1, found.end_col) .. ": " .. found.message:match("[^\n]*")
  end
  wait_for(vim.inspect(wanted), function()
    return vim.deep_equal(vim.tbl_map(brief, vim.diagnostic.get(buffer)), wanted)
  end)
end

local function listed(command)
  vim.fn.setqflist({})
  vim.fn.setloclist(0, {})
  local window, items = vim.api.nvim_get_current_win(), {}
  command()
  wait_for("a list", function()
    items = vim.list_extend(vim.fn.getqflist(), vim.fn.getloclist(window))
    return #items > 0
  end)
  vim.cmd("cclose | lclose")
  vim.api.nvim_set_current_win(window)
  return items
end

local function hover_text()
  local function popups()
    return vim.tbl_filter(function(window)
      return vim.api.nvim_win_get_config(window).relative ~= ""
    end, vim.api.nvim_list_wins())
  end
  keys("K")
  wait_for("a hover", function()
    return #popups() > 0
  end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(popups()[1]), 0, -1, false)
  vim.api.nvim_win_close(popups()[1], true)
  return table.concat(lines, "\n")
end

local function diagnostics_follow_typing(shop)
  go_to("coin(1)")
  keys("i@<Esc>")
  wait_for_diagnostics(shop, { "coin(1): the resource `coin/1` is only asked for at an earlier tick" })
  keys("x")
  wait_for_diagnostics(shop, {})
end

local function references_show_a_resource()
  go_to("coin(Price)")
  local places = vim.tbl_map(function(item)
    return item.lnum .. " " .. vim.fn.getline(item.lnum):sub(item.col):match("%w*%b()")
  end, listed(function()
    keys("gr")
  end))
  assert_same(places, { "3 coin(1)", "5 coin(Price)" })
end

local function hover_describes()
  go_to("write")
  assert(hover_text():find("write(Term)", 1, true))
  go_to("price(Item")
  assert(hover_text():find("What an item *costs*.", 1, true))
  wait_for("modes", function()
    return hover_text():find("Inferred", 1, true) ~= nil
  end)
end

local function symbols_are_listed()
  local names = vim.tbl_map(function(item)
    return item.text
  end, listed(vim.lsp.buf.document_symbol))
  assert_same(names, { "[Function] main/0", "[Variable] coin/1", "[Function] buy/1" })
end

-- Omni completion answers later than keys that are fed at once, so its request is made here.
local function completion_offers_names(shop)
  assert_same(vim.bo.omnifunc, "v:lua.vim.lsp.omnifunc")
  go_to("ice(Item")
  local position = vim.lsp.util.make_position_params(0, "utf-16")
  local answers = vim.lsp.buf_request_sync(shop, "textDocument/completion", position, PATIENCE_MS)
  local _, answer = next(answers)
  assert_same(answer.result.items[1].textEdit.newText, "price")
end

local function an_unsaved_import_counts(shop)
  go_to("price(Item")
  keys("gd")
  wait_for("the definition", function()
    return vim.fn.expand("%:t") == "prices.pl"
  end)
  assert_same(vim.api.nvim_win_get_cursor(0), { 4, 0 })
  go_to("price/2")
  keys("dt]")
  wait_for_diagnostics(shop, { "price(Item, Price): `price/2` is not defined" })
  keys("u")
  wait_for_diagnostics(shop, {})
end

local is_done, reason = xpcall(function()
  local shop = vim.api.nvim_get_current_buf()
  vim.o.hidden = true
  wait_for("the server", function()
    return vim.fn.maparg("gd", "n") ~= ""
  end)
  diagnostics_follow_typing(shop)
  references_show_a_resource()
  hover_describes()
  symbols_are_listed()
  completion_offers_names(shop)
  an_unsaved_import_counts(shop)
end, debug.traceback)

io.stdout:write(is_done and "done" or reason, "\n")
vim.cmd(is_done and "qall!" or "cquit!")
