using System.CommandLine;

return new RootCommand("How fast does a large population adapt, and how much does sex help?").Parse(args).Invoke();
