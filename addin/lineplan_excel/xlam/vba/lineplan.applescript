-- Excel's sandbox lets a macro start a program only through a script in this folder.
on RunCommand(commandLine)
	return do shell script commandLine
end RunCommand
