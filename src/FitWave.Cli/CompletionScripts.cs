using System.CommandLine;
using System.CommandLine.Completions;

namespace FitWave.Cli;

/// <summary>Completion scripts made from the tree of commands. They hold all the words, so a press of Tab starts no program.</summary>
internal sealed class CompletionScripts(Command root)
{
    private IEnumerable<Command> Commands => root.Subcommands.Where(command => !command.Hidden);

    private string CommandWords => string.Join(' ', Commands.Select(command => command.Name)) + " --help --version";

    /// <summary>For each command, its flags; and for each "command flag", the values among which that flag chooses.</summary>
    private IEnumerable<(string Key, string Words)> Words => Commands.SelectMany(command => Options(command)
        .Where(option => Choices(option).Length > 0).Select(option => ($"{command.Name} {option.Name}", Choices(option)))
        .Prepend((command.Name, string.Join(' ', Options(command).Select(option => option.Name).Append("--help")))));

    public string Bash() => Lines($$"""
        {{WordsFunction()}}
        _fitwave() {
          local typed=${COMP_WORDS[COMP_CWORD]} offered
          _fitwave_words "$COMP_CWORD" "${COMP_WORDS[1]}" "${COMP_WORDS[COMP_CWORD-1]}" "$typed"
          COMPREPLY=($(compgen -W "$offered" -- "$typed"))
        }
        complete -o default -F _fitwave fitwave
        """);

    public string Zsh() => Lines($$"""
        {{WordsFunction()}}
        _fitwave() {
          local offered
          _fitwave_words $((CURRENT - 1)) "${words[2]}" "${words[CURRENT-1]}" "${words[CURRENT]}"
          if [[ -n $offered ]]; then compadd -- ${=offered}; else _files; fi
        }
        (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
        compdef _fitwave fitwave
        """);

    public string Fish() => Lines(string.Join('\n', Commands.SelectMany(command => Options(command)
        .Select(option => $"complete -c fitwave -n '__fish_seen_subcommand_from {command.Name}' -l {option.Name.TrimStart('-')}" +
            (Choices(option) is { Length: > 0 } choices ? $" -x -a '{choices}'" : option.ValueType == typeof(bool) ? "" : " -r") + FishDescription(option))
        .Prepend($"complete -c fitwave -n __fish_use_subcommand -f -a {command.Name}{FishDescription(command)}"))));

    public string PowerShell() => Lines($$"""
        Register-ArgumentCompleter -Native -CommandName fitwave -ScriptBlock {
          param($typed, $line, $cursor)
          $words = @{
        {{string.Join('\n', Words.Select(entry => $"    '{entry.Key}' = '{entry.Words}'"))}}
          }
          $before = @($line.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { "$_" })
          $offered = if ($before.Count -le 1) { '{{CommandWords}}' }
            elseif ($typed -like '-*') { $words[$before[1]] }
            else { $words["$($before[1]) $($before[-1])"] }
          if ($offered) { $offered.Split(' ') | Where-Object { $_.StartsWith($typed) } }
        }
        """);

    private static IEnumerable<Option> Options(Command command) => command.Options.Where(option => !option.Hidden);

    private static string Choices(Option option) =>
        option.ValueType == typeof(bool) ? "" : string.Join(' ', option.GetCompletions(CompletionContext.Empty).Select(item => item.Label));

    private static string FishDescription(Symbol symbol) =>
        $" -d '{(symbol.Description ?? "").Split([". ", " ["], StringSplitOptions.None)[0].TrimEnd('.').Replace("\\", "\\\\", StringComparison.Ordinal).Replace("'", "\\'", StringComparison.Ordinal)}'";

    private static string Lines(string script) => script.ReplaceLineEndings("\n") + "\n";

    /// <summary>Shared by bash and zsh. Where it offers nothing, the shell completes file names.</summary>
    private string WordsFunction() => $$"""
        # Arguments: the word's place, the command, the word before, the word so far. Sets $offered.
        _fitwave_words() {
          local key="$2 $3"
          [[ $4 == -* ]] && key=$2
          [[ $1 == 1 ]] && key=fitwave
          case $key in
            fitwave) offered='{{CommandWords}}' ;;
        {{string.Join('\n', Words.Select(entry => $"    '{entry.Key}') offered='{entry.Words}' ;;"))}}
            *) offered= ;;
          esac
        }
        """;
}
